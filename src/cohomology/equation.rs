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
use crate::ring::recurrence::{Engine, History, Sources};
use crate::ring::{Budget, Matrix, Poly, Ring};

/// `G = numerator / denominator`, each by powers of `t`.
#[derive(Clone)]
pub struct Connection {
    pub denominator: Vec<Poly>,
    pub numerator: Matrix<Vec<Poly>>,
}

/// The non-zero coefficients of a polynomial with matrix coefficients, and their exponents.
#[derive(Default)]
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

    fn conjugate(&self, ring: &Ring) -> Self {
        if ring.degree() == 1 {
            return self.clone();
        }
        let frobenius = ring.frobenius(self.polys().iter().map(Vec::len).sum(), Budget::AMPLE);
        self.map(|c| frobenius.apply(ring, c))
    }

    /// `r^sigma(t^p)` and `p t^(p-1) H^sigma(t^p)`, with their zeros written out.
    fn pulled_back(&self, ring: &Ring) -> Self {
        let (prime, conjugate) = (ring.prime(), self.conjugate(ring));
        let spread = |poly: &[Poly], offset: usize, factor: usize| {
            let mut spread = vec![ring.zero(); (prime * poly.len() + offset + 1).saturating_sub(prime)];
            poly.iter().enumerate().for_each(|(j, c)| spread[prime * j + offset] = c.scaled(factor as i64));
            spread
        };
        let numerator = conjugate.numerator.map(|poly| spread(poly, prime - 1, prime));
        Self { denominator: spread(&conjugate.denominator, 0, 1), numerator }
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

/// Gives the coefficients of `K`. The engine multiplies on the left, so `K` is kept transposed.
pub struct Solver<'a, E: Engine> {
    engine: &'a E,
    size: usize,
    rules: [Rule<E>; 3],
    a: History<E::Block>,
    b: History<E::Block>,
    /// The latest `A`, and then the latest `B`, transposed.
    turned: History<E::Block>,
    k: History<E::Block>,
    spare: E::Block,
    index: usize,
    /// A run of this many zeros in `K` never ends.
    pub order: usize,
}

impl<'a, E: Engine> Solver<'a, E> {
    /// Expands in `t - centre`, where `centre` is a root of unity or zero, from `K = start` there.
    pub fn new(
        engine: &'a E,
        connection: &Connection,
        centre: &Poly,
        pole_order: usize,
        start: &Matrix,
    ) -> Result<Self> {
        let (ring, size) = (engine.ring(), start.columns);
        let scalar = |value: &Poly| Matrix::diagonal(size, value);
        // At zero the pulled-back polynomials are sparse, and a large p must not write them out.
        let (stride, pulled) = match centre.is_zero() {
            true => (ring.prime(), connection.conjugate(ring)),
            false => (1, connection.pulled_back(ring).translated(ring, centre)),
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
        let (left_reach, pulled_reach, k_reach) =
            (left.reach(), pulled_r.reach(), right.reach().max(own_r.reach()));
        let latest = || Terms { lags: vec![1], factors: vec![scalar(&ring.one())] };
        let zero = engine.zero(size, size);
        let mut solver = Self {
            engine,
            size,
            rules: [
                Rule::new(engine, left, pulled_r, &pulled.denominator[0])?,
                Rule::new(engine, latest(), right, &ring.one())?,
                Rule::new(engine, latest(), own_r, &r[0])?,
            ],
            a: History::new(&zero, pulled_reach),
            b: History::new(&zero, left_reach),
            turned: History::new(&zero, 1),
            k: History::new(&zero, k_reach),
            spare: zero,
            index: 0,
            order: left_reach.max(pulled_reach) + k_reach,
        };
        solver.k.push(&mut engine.block(&start.transposed()));
        solver.b.push(&mut engine.block(&start.map(|entry| ring.mul(entry, &r[0]))));
        Ok(solver)
    }

    /// The transpose of the latest coefficient.
    pub fn latest(&self) -> &E::Block {
        self.k.back(0)
    }

    pub fn advance(&mut self) -> Result<()> {
        let (engine, spare) = (self.engine, &mut self.spare);
        self.index += 1;
        let mut exact = self.rules[0].apply(engine, [&self.b, &self.a], 1, spare);
        self.a.push(spare);
        engine.transpose(self.size, self.a.back(0), spare);
        self.turned.push(spare);
        exact &= self.rules[1].apply(engine, [&self.turned, &self.k], self.index as i64, spare);
        self.turned.push(spare);
        engine.transpose(self.size, self.turned.back(0), spare);
        self.b.push(spare);
        exact &= self.rules[2].apply(engine, [&self.turned, &self.k], 1, spare);
        self.k.push(spare);
        check(exact, "the solution of Frobenius's equation is integral")
    }
}
