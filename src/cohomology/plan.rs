//! Every precision and truncation of the cohomology. `docs/precision.md` has the argument for each.

use std::fmt;

fn log(prime: usize, value: usize) -> usize {
    value.max(1).ilog(prime) as usize
}

/// For Kedlaya's algorithm on `w^2 = Q`, with `Q` of degree `d`.
#[derive(Clone, Copy, Debug)]
pub struct KedlayaPlan {
    /// The matrix of Frobenius is wanted modulo this power of `p`.
    pub precision: usize,
    /// The series of Frobenius is kept modulo this power of `p`.
    pub terms: usize,
    /// Its order of pole along `Q`, to that precision.
    pub pole_order: usize,
    /// Forms are multiplied by this power of `p`, to stay integral as they are reduced.
    pub scale: usize,
    /// The recurrences run modulo this power of `p`.
    pub working: usize,
}

impl KedlayaPlan {
    /// `resultant` is the valuation of the resultant of `Q` and `Q'`, which is zero for odd `p`.
    pub fn new(prime: usize, degree: usize, precision: usize, resultant: usize) -> Self {
        let pole_order = |valuation: usize| prime * valuation + prime / 2;
        let wild = if prime == 2 { 4 * degree } else { 1 };
        // The denominator of the class of a term of the series.
        let class_loss =
            |valuation: usize| log(prime, wild * (2 * pole_order(valuation) + 1 + 2 * prime * degree));
        let mut terms = precision.max(2) - 1;
        while terms + 1 < precision + class_loss(terms) {
            terms += 1;
        }
        let (pole_order, class_loss) = (pole_order(terms - 1), class_loss(terms - 1));
        let integration_loss = log(prime, 2 * degree * (pole_order + prime));
        let scale = integration_loss + class_loss + if prime == 2 { class_loss + resultant } else { 0 };
        let pivots = (1..=degree / 2).map(|i| log(prime, 2 * (degree - 2 * i)));
        let coordinate_loss = pivots.clone().sum::<usize>() + pivots.max().unwrap_or(0) + 1;
        let working = precision + scale + coordinate_loss.max(integration_loss + class_loss + resultant + 1);
        Self { precision, terms, pole_order, scale, working }
    }

    /// The sparse form of the series takes `terms / 2` times the steps of the dense one, each at
    /// less than half the cost, and its memory does not grow with `p`.
    pub fn is_sparse(&self, prime: usize) -> bool {
        prime > 2 && (self.terms <= 4 || prime > 1 << 12 && self.terms <= 12)
    }
}

impl fmt::Display for KedlayaPlan {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { precision, terms, pole_order, working, .. } = self;
        write!(out, "Frobenius modulo p^{precision}, from {terms} terms with pole order {pole_order}, ")?;
        write!(out, "working modulo p^{working}")
    }
}

/// For the deformation of a family.
#[derive(Clone, Copy, Debug)]
pub struct DeformationPlan {
    /// The matrix of Frobenius is wanted modulo this power of `p`.
    pub precision: usize,
    /// The truncated `K` must satisfy its equation modulo this power of `p`.
    pub certified: usize,
    /// The matrix at the base point is found modulo this power of `p`.
    pub start: usize,
    /// The recurrence runs modulo this power of `p`.
    pub working: usize,
    /// `M` in `K = r^M F`.
    pub pole_order: usize,
    /// Bounds the degrees of `K`, and of a numerator and a denominator of `F`.
    pub degree_bound: usize,
}

impl DeformationPlan {
    /// `kappa` is the degree in `t` of `h^2 + 4f`.
    pub fn new(prime: usize, genus: usize, kappa: usize, precision: usize) -> Self {
        let (degree, mut loss) = (2 * genus + 2, 0);
        loop {
            let pole_order = KedlayaPlan::new(prime, degree, precision + loss, 0).pole_order + 1;
            let degree_bound = 4 * kappa * (degree + 1) * (pole_order + 2 * prime);
            let needed = (3 * log(prime, 2 * degree_bound)).saturating_sub(1);
            if needed <= loss {
                let (certified, run) = (precision + loss, log(prime, degree_bound));
                let [start, working] = [2, 3].map(|times| certified + (times * run).saturating_sub(1));
                return Self { precision, certified, start, working, pole_order, degree_bound };
            }
            loss = needed;
        }
    }
}

impl fmt::Display for DeformationPlan {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { precision, certified, working, pole_order, .. } = self;
        write!(out, "Frobenius modulo p^{precision}, with pole order {pole_order}, ")?;
        write!(out, "certified modulo p^{certified}, working modulo p^{working}")
    }
}
