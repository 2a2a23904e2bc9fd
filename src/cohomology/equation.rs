//! The differential equation of Frobenius, solved one coefficient at a time.
//!
//! With the connection `G = H / r`, and the lift `Phi` of Frobenius on the line, `F` satisfies
//! `F' + F G = Phi' G^sigma(Phi) F`. Put `K = r^M F`, `B = r K` and `theta = t d/dt`. Then
//!
//! ```text
//! r^sigma(Phi) A = t Phi' H^sigma(Phi) B,    theta B = A + K ((M + 1) theta r - t H),    r K = B,
//! ```
//!
//! and each of the three gives the next coefficient of one of `A`, `B` and `K`.

use crate::error::{Result, certain, check};
use crate::kernel::with_pipeline;
use crate::ring::recurrence::{Engine, History, Sources};
use crate::ring::{Matrix, Poly, Ring};

/// `G = numerator / denominator`, each by powers of `t`.
#[derive(Clone)]
pub struct Connection {
    pub denominator: Vec<Poly>,
    pub numerator: Matrix<Vec<Poly>>,
}

/// The non-zero coefficients of a polynomial with matrix coefficients, and their exponents.
struct Terms {
    lags: Vec<usize>,
    factors: Vec<Matrix>,
}

impl Terms {
    fn new(terms: impl Iterator<Item = (usize, Matrix)>) -> Self {
        let (lags, factors) = terms.filter(|(_, factor)| !factor.entries.iter().all(Poly::is_zero)).unzip();
        Self { lags, factors }
    }

    fn reach(&self) -> usize {
        self.lags.last().copied().unwrap_or(0)
    }
}

impl Connection {
    /// The denominator, and then the entries of the numerator.
    pub fn polys(&self) -> Vec<Vec<Poly>> {
        std::iter::once(&self.denominator).chain(&self.numerator.entries).cloned().collect()
    }

    pub fn with_polys(&self, mut polys: Vec<Vec<Poly>>) -> Self {
        let denominator = polys.remove(0);
        Self { denominator, numerator: Matrix { columns: self.numerator.columns, entries: polys } }
    }

    pub fn map(&self, change: impl Fn(&Poly) -> Poly) -> Self {
        self.with_polys(self.polys().iter().map(|poly| poly.iter().map(&change).collect()).collect())
    }

    pub fn translated(&self, ring: &Ring, shift: &Poly) -> Self {
        self.with_polys(ring.translated(&self.polys(), shift))
    }

    fn numerator_len(&self) -> usize {
        self.numerator.entries.iter().map(Vec::len).max().unwrap_or(0)
    }

    fn numerator_at(&self, ring: &Ring, index: usize) -> Matrix {
        self.numerator.map(|poly| poly.get(index).cloned().unwrap_or_else(|| ring.zero()))
    }

    /// `r(t^p)` and `p t^(p-1) H(t^p)`, with their zeros written out.
    fn pulled_back(&self, ring: &Ring) -> Self {
        let prime = ring.prime();
        let spread = |poly: &[Poly], offset: usize, factor: usize| {
            let mut spread = vec![ring.zero(); (prime * poly.len() + offset + 1).saturating_sub(prime)];
            poly.iter().enumerate().for_each(|(j, c)| spread[prime * j + offset] = c.scaled(factor as i64));
            spread
        };
        let numerator = self.numerator.map(|poly| spread(poly, prime - 1, prime));
        Self { denominator: spread(&self.denominator, 0, 1), numerator }
    }
}

/// A map, and how far back it reads in each of two sequences.
struct Rule<E: Engine> {
    map: E::Map,
    lags: [Vec<usize>; 2],
}

impl<E: Engine> Rule<E> {
    fn new(engine: &E, first: Terms, second: Terms, divisor: &Poly) -> Result<Self> {
        let map = engine.map(&[first.factors, second.factors].concat(), divisor);
        Ok(Self { map: certain(map, "the base point is regular")?, lags: [first.lags, second.lags] })
    }

    /// Lag 1 is the latest term of a history.
    fn apply(
        &self,
        engine: &E,
        histories: [&History<E::Block>; 2],
        integer: i64,
        out: &mut E::Block,
    ) -> bool {
        let mut sources = Sources::new();
        for (lags, history) in self.lags.iter().zip(histories) {
            sources.extend(lags.iter().map(|lag| history.back(lag - 1)));
        }
        engine.apply(&self.map, &sources, integer, out)
    }
}

/// The first equation. `A_k` needs `B` only up to `k - p`, so it can run beside the other two.
struct Pullback<'a, E: Engine> {
    engine: &'a E,
    size: usize,
    rule: Rule<E>,
    a: History<E::Block>,
    b: History<E::Block>,
    spare: E::Block,
}

impl<E: Engine> Pullback<'_, E> {
    /// From the next `B` to the next `A`, both transposed.
    fn step(&mut self, mut block: E::Block) -> Option<E::Block> {
        self.engine.transpose(self.size, &block, &mut self.spare);
        self.b.push(&mut self.spare);
        self.rule.apply(self.engine, [&self.b, &self.a], 1, &mut self.spare).then_some(())?;
        self.engine.transpose(self.size, &self.spare, &mut block);
        self.a.push(&mut self.spare);
        Some(block)
    }
}

/// Gives the coefficients of `K`. The engine multiplies on the left, so `K` is kept transposed.
pub struct Solver<'a, E: Engine> {
    engine: &'a E,
    rules: [Rule<E>; 2],
    pullback: &'a mut dyn FnMut(E::Block) -> Option<E::Block>,
    /// The latest `B`, transposed.
    b: Option<E::Block>,
    /// The latest `A` or `B`, for the rule that reads it.
    operand: History<E::Block>,
    k: History<E::Block>,
    spare: E::Block,
    index: usize,
    /// A run of this many zeros in `K` never ends.
    pub order: usize,
}

impl<E: Engine> Solver<'_, E> {
    /// Lends `user` the expansion in `t - centre` that is `start` there.
    pub fn run<T>(
        engine: &E,
        [connection, conjugate]: [&Connection; 2],
        centre: &Poly,
        pole_order: usize,
        start: &Matrix,
        user: impl FnOnce(&mut Solver<E>) -> Result<T>,
    ) -> Result<T> {
        let (ring, size) = (engine.ring(), start.columns);
        let scalar = |value: &Poly| Matrix::diagonal(size, value);
        // At zero the pulled-back polynomials are sparse, and a large p must not write them out.
        let (stride, pulled) = match centre.is_zero() {
            true => (ring.prime(), conjugate.clone()),
            false => (1, conjugate.pulled_back(ring).translated(ring, centre)),
        };
        let pulled_term =
            |j: usize| (stride * (j + 1), pulled.numerator_at(ring, j).map(|c| c.scaled(stride as i64)));
        let mut left = Terms::new((0..pulled.numerator_len()).map(pulled_term));
        if left.lags.is_empty() {
            left = Terms { lags: vec![1], factors: vec![scalar(&ring.zero())] };
        }
        let negated = |poly: &[Poly], stride: usize| {
            Terms::new(poly.iter().enumerate().skip(1).map(|(j, c)| (stride * j, scalar(&-c))))
        };
        let connection = connection.translated(ring, centre);
        let r = &connection.denominator;
        let right_term = |j: usize| {
            let slope = r.get(j).map_or_else(|| ring.zero(), |c| c.scaled(((pole_order + 1) * j) as i64));
            (j, scalar(&slope).minus(&connection.numerator_at(ring, j - 1).transposed()))
        };
        let right = Terms::new((1..r.len().max(connection.numerator_len() + 1)).map(right_term));
        let (pulled_r, own_r) = (negated(&pulled.denominator, stride), negated(r, 1));
        let k_reach = right.reach().max(own_r.reach());
        let order = left.reach().max(pulled_r.reach()) + k_reach;

        // The first equation runs this many steps ahead, and its first values are zero.
        let (lead, zero) = (left.lags[0] - 1, engine.zero(size, size));
        left.lags.iter_mut().for_each(|lag| *lag -= lead);
        let (a, b) = (History::new(&zero, pulled_r.reach()), History::new(&zero, left.reach()));
        let rule = Rule::new(engine, left, pulled_r, &pulled.denominator[0])?;
        let cycles = engine.cycles(&rule.map, size);
        let mut pullback = Pullback { engine, size, rule, a, b, spare: zero.clone() };

        let latest = || Terms { lags: vec![1], factors: vec![scalar(&ring.one())] };
        let rules =
            [Rule::new(engine, latest(), right, &ring.one())?, Rule::new(engine, latest(), own_r, &r[0])?];
        let (operand, mut k) = (History::new(&zero, 1), History::new(&zero, k_reach));
        k.push(&mut engine.block(&start.transposed()));
        let b = Some(engine.block(&start.transposed().map(|entry| ring.mul(entry, &r[0]))));
        with_pipeline(
            cycles,
            vec![zero.clone(); lead],
            move |block| pullback.step(block),
            |pullback| {
                user(&mut Solver { engine, rules, pullback, b, operand, k, spare: zero, index: 0, order })
            },
        )
    }

    /// The transpose of the latest coefficient.
    pub fn latest(&self) -> &E::Block {
        self.k.back(0)
    }

    pub fn advance(&mut self) -> Result<()> {
        const INTEGRAL: &str = "the solution of Frobenius's equation is integral";
        let mut block = certain(self.b.take().and_then(&mut *self.pullback), INTEGRAL)?;
        self.index += 1;
        self.operand.push(&mut block);
        let mut exact =
            self.rules[0].apply(self.engine, [&self.operand, &self.k], self.index as i64, &mut block);
        self.operand.push(&mut block);
        exact &= self.rules[1].apply(self.engine, [&self.operand, &self.k], 1, &mut self.spare);
        self.k.push(&mut self.spare);
        self.operand.push(&mut block);
        self.b = Some(block);
        check(exact, INTEGRAL)
    }
}
