//! Every precision and truncation of the cohomology. `docs/precision.md` has the argument for each.

use std::fmt;

use crate::curve::Pencil;
use crate::ring::RingSize;

fn log(prime: usize, value: usize) -> usize {
    value.max(1).ilog(prime) as usize
}

/// How Kedlaya's algorithm runs through its recurrences. Both ways give the same matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pace {
    Steps,
    /// Harvey's way, for odd `p`: one leap between each two divisions by `p`. Thrift saves memory.
    Leaps {
        thrift: usize,
    },
}

impl Pace {
    /// From this characteristic on, leaps are the faster way to a deformation's first matrix.
    const LEAST_LEAPING_PRIME: usize = 1 << 13;

    pub fn at_base_point(prime: usize) -> Self {
        if prime < Self::LEAST_LEAPING_PRIME { Self::Steps } else { Self::Leaps { thrift: 0 } }
    }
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
    /// The leaps of the power of `Q` run modulo this one.
    pub leaping: usize,
    /// The valuation of the resultant of `Q` and `Q'`.
    pub resultant: usize,
}

impl KedlayaPlan {
    pub fn new(prime: usize, degree: usize, precision: usize) -> Self {
        // With a unit to lead Q, the resultant is the discriminant times this power of 2.
        let resultant = if prime == 2 { 2 * degree } else { 0 };
        let pole_order = |valuation: usize| prime * valuation + prime / 2;
        let wild = if prime == 2 { 4 * degree } else { 1 };
        // The denominator of the class of a term of the series.
        let class_loss =
            |valuation: usize| log(prime, wild * (2 * pole_order(valuation) + 1 + 2 * prime * degree));
        let mut terms = precision.max(2) - 1;
        while terms + 1 < precision + class_loss(terms) {
            terms += 1;
        }
        let pole_order = pole_order(terms - 1);
        let class_loss = class_loss(terms - 1);
        let integration_loss = log(prime, 2 * degree * (pole_order + prime));
        let scale = integration_loss + class_loss + if prime == 2 { class_loss + resultant } else { 0 };
        let pivots = (1..=degree / 2).map(|i| log(prime, 2 * (degree - 2 * i)));
        let coordinate_loss = pivots.clone().sum::<usize>() + pivots.max().unwrap_or(0) + 1;
        let working = precision
            + scale
            + coordinate_loss.max((integration_loss + class_loss + resultant).saturating_sub(1));
        Self { precision, terms, pole_order, scale, working, leaping: working - class_loss, resultant }
    }

    /// The linear algebra on `Q` and `Q'` runs modulo this power of `p`, and checks what it loses.
    pub fn wide(&self) -> usize {
        self.working + 4 * self.resultant
    }
}

impl fmt::Display for KedlayaPlan {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { precision, terms, pole_order, working, .. } = self;
        write!(out, "Frobenius modulo p^{precision}, from {terms} terms with pole order {pole_order}, ")?;
        write!(out, "working modulo p^{working}")
    }
}

/// For one attempt at the connection, in `Z_q[s] / s^terms` where `t = centre + p^stretch s`.
#[derive(Clone, Copy, Debug)]
pub struct ConnectionPlan {
    genus: usize,
    /// More than the degree of the connection's numerator, with some to spare as a check.
    pub terms: usize,
    pub stretch: usize,
    /// Of all the terms together.
    pub series: RingSize,
}

impl ConnectionPlan {
    /// Each term loses `stretch` digits, and the elimination is given `margin`.
    pub fn new(pencil: &Pencil, precision: usize, stretch: usize, margin: usize) -> Self {
        let terms = (4 * pencil.genus + 4) * pencil.degree_in_parameter() + 2;
        let series = RingSize::new(
            pencil.base.prime(),
            pencil.base.degree() * terms,
            precision + stretch * terms + margin,
        );
        Self { genus: pencil.genus, terms, stretch, series }
    }

    /// The first margin to try, where the resultant has this valuation at the centre.
    pub fn margin(genus: usize, valuation: usize) -> usize {
        4 * valuation + 3 * genus + 3
    }

    /// What an estimate allows for. An attempt that takes more asks first.
    pub fn typical(pencil: &Pencil, precision: usize) -> Self {
        let (stretch, valuation) = if pencil.base.prime() == 2 { (2, 4 * pencil.genus + 8) } else { (0, 0) };
        Self::new(pencil, precision, stretch, Self::margin(pencil.genus, valuation))
    }

    /// Kronecker's substitution doubles the length over an extension.
    pub fn product_size(self) -> RingSize {
        RingSize { degree: 2 * self.series.degree - self.terms, ..self.series }
    }

    /// Three copies of Sylvester's matrix; and then the result, with each coefficient on its own.
    pub fn bytes(self) -> f64 {
        let coefficient = RingSize { degree: self.series.degree / self.terms, ..self.series };
        let entries = (4 * self.genus * self.genus + 1) as f64;
        3.0 * (4 * self.genus + 4).pow(2) as f64 * self.series.element_bytes()
            + 1.5 * entries * self.terms as f64 * coefficient.element_bytes()
            + 2.0 * self.product_size().workspace_bytes()
    }
}

/// The coefficients past the proven degree of `K` that are found as a self-check.
pub const SPARE_COEFFICIENTS: usize = 2;

/// For the deformation of a family.
#[derive(Clone, Copy, Debug)]
pub struct DeformationPlan {
    /// The matrix of Frobenius is wanted modulo this power of `p`.
    pub precision: usize,
    /// `None` if `r` is the discriminant. For any other, the truncated `K` must satisfy its equation
    /// modulo this power of `p`.
    pub certified: Option<usize>,
    /// The matrix at the base point is found modulo this power of `p`.
    pub start: usize,
    /// The recurrence runs modulo this power of `p`.
    pub working: usize,
    /// `M` in `K = r^M F`.
    pub pole_order: usize,
    /// `B`, which bounds the degree of `K`.
    pub degree_bound: usize,
    /// Whether to find only the local solution `r^M F(0) C` up to that degree, which does not end there.
    pub is_local: bool,
}

impl DeformationPlan {
    /// Step 1, where `r` is the discriminant: the bounds of Theorem 11.
    pub fn proven(pencil: &Pencil, precision: usize) -> Self {
        let prime = pencil.base.prime();
        let genus = pencil.genus;
        let pole_order = KedlayaPlan::new(prime, 2 * genus + 2, precision).pole_order + 1;
        let degree_bound = pencil.discriminant_power_degree(pole_order)
            + ((prime + 1) * pencil.degree_in_parameter() * genus).div_ceil(2);
        let run = log(prime, degree_bound + SPARE_COEFFICIENTS).max(1);
        let [start, working] = [2, 3].map(|times| precision + times * run - 1);
        Self { precision, certified: None, start, working, pole_order, degree_bound, is_local: false }
    }

    /// Step 1, where `r` is only a factor of the discriminant: the bounds of Theorem 12.
    pub fn certifying(pencil: &Pencil, precision: usize) -> Self {
        // The loss and the degree each grow with the other.
        let mut loss = 0;
        loop {
            let plan = Self::proven(pencil, precision + loss);
            let needed = 3 * log(pencil.base.prime(), 2 * plan.degree_bound).max(1) - 1;
            if needed <= loss {
                return Self { precision, certified: Some(precision + loss), ..plan };
            }
            loss = needed;
        }
    }

    /// The same for every member over `F_p`, where the local solution is integral as far as it is needed.
    pub fn local(pencil: &Pencil, precision: usize) -> Option<Self> {
        let plan = Self::proven(pencil, precision);
        let is_rational =
            pencil.base.degree() == 1 && pencil.base_point().is_ok_and(|point| point.index == 1);
        (is_rational && plan.degree_bound + SPARE_COEFFICIENTS < pencil.base.prime().pow(2))
            .then_some(Self { is_local: true, ..plan })
    }

    /// The length of `K` that is expected, with a denominator of this degree.
    pub fn expected_len(&self, denominator_degree: usize) -> usize {
        1 + match self.certified {
            None => self.degree_bound,
            Some(_) => self.degree_bound.min(self.pole_order * denominator_degree),
        }
    }

    /// In proportion to the time of steps 6 and 7.
    pub fn work(&self, denominator_degree: usize) -> f64 {
        /// The carries and the evaluation of a coefficient, as degrees of the denominator.
        const FIXED_TERMS: usize = 5;
        self.expected_len(denominator_degree) as f64
            * ((denominator_degree + FIXED_TERMS) * self.working) as f64
    }
}

impl fmt::Display for DeformationPlan {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { precision, certified, working, pole_order, degree_bound, .. } = self;
        write!(out, "Frobenius modulo p^{precision}, with pole order {pole_order}, ")?;
        match certified {
            Some(certified) => write!(out, "certified modulo p^{certified}")?,
            None => write!(out, "to degree {degree_bound}")?,
        }
        write!(out, ", working modulo p^{working}")
    }
}
