//! A small extension of a small `Z_q`, for when `F_q` has too few elements to choose from.

use crate::field::{Gf, default_extension};
use crate::ring::{Matrix, Ring, ZpPoly, ZqElement, ZqPoly};

/// It has the basis `1, y, ..., y^(index - 1)` over the base, where `y` is its generator over `Z_p`.
pub struct RingExtension {
    pub ring: Ring,
    index: usize,
    /// The image of the base's generator `b`.
    generator: ZqElement,
    /// From coordinates on the powers of `y` to those on the `y^j b^i`, where `i` runs faster.
    to_tower: Matrix,
}

/// The matrix over `Z_p` whose rows are the coordinates of these elements.
fn with_rows(elements: &[ZqElement]) -> Matrix {
    Matrix::from_fn(elements.len(), elements.len(), |i, j| elements[i].slice(j..j + 1))
}

impl RingExtension {
    pub fn new(base: &Ring, index: usize) -> Option<Self> {
        let (field, root) = default_extension(&Gf::new(base.modulus().at_precision(1)), index).ok()?;
        let ring = field.lifted(base.precision());
        let generator = ring.lift_root(base.modulus(), &root)?;
        let mut powers = Vec::new();
        ring.for_each_power(&generator, base.degree(), |_, power| powers.push(power.clone()));
        let tower: Vec<_> = (0..ring.degree())
            .map(|k| ring.mul(&ring.generator_power(k / base.degree()), &powers[k % base.degree()]))
            .collect();
        let integers = Gf::prime_field(ring.radix()).lifted(ring.precision());
        Some(Self { to_tower: integers.matrix_inverse(&with_rows(&tower))?, ring, index, generator })
    }

    pub fn embed(&self, element: &ZqElement) -> ZqElement {
        self.ring.evaluate(element, &self.generator)
    }

    /// The `index` polynomials over the base that multiply `1, y, y^2, ...`
    fn parts(&self, poly: &ZqPoly) -> Vec<ZqPoly> {
        let coordinates = combine(poly, &self.to_tower).0;
        coordinates.chunks(self.ring.degree() / self.index).map(|part| ZqPoly(part.to_vec())).collect()
    }

    /// `None` unless it lies in the base.
    pub fn descend_element(&self, element: &ZqElement) -> Option<ZqElement> {
        let parts = self.parts(&ZqPoly::from_coefficients(&self.ring, std::slice::from_ref(element)));
        let is_in_base = parts[1..].iter().flat_map(|part| &part.0).all(ZpPoly::is_zero);
        parts[0].coefficients().pop().filter(|_| is_in_base)
    }

    /// The `P_j(t + shift)`, which must lie over the base. One translation of `P_0 + y P_1 + y^2 P_2 + ...`
    /// then gives `index` of them. `None` if the last one's constant term shows that they do not.
    pub fn translated_to_base(&self, polys: Vec<ZqPoly>, shift: &ZqElement) -> Option<Vec<ZqPoly>> {
        let ring = self.ring.at_precision(shift.precision());
        let factor = ring.prepare(shift);
        let coefficients = polys.last()?.coefficients().into_iter().rev();
        self.descend_element(&coefficients.reduce(|sum, c| &ring.mul_prepared(&sum, &factor) + &c)?)?;

        let count = polys.len();
        let times_y =
            with_rows(&(1..=self.ring.degree()).map(|k| self.ring.generator_power(k)).collect::<Vec<_>>());
        let horner = |sum: ZqPoly, poly: ZqPoly| {
            ZqPoly(combine(&sum, &times_y).0.iter().zip(&poly.0).map(|(a, b)| a + b).collect())
        };
        let mut polys = polys.into_iter();
        let next_sum =
            || polys.by_ref().take(self.index).collect::<Vec<_>>().into_iter().rev().reduce(horner);
        let mut sums: Vec<_> = std::iter::from_fn(next_sum).collect();
        ZqPoly::translate_all(&ring, &mut sums, shift);
        Some(sums.into_iter().flat_map(|sum| self.parts(&sum)).take(count).collect())
    }
}

/// The row of coordinates times a matrix over `Z_p`.
fn combine(poly: &ZqPoly, matrix: &Matrix) -> ZqPoly {
    let column = |j: usize| {
        let term = |i: usize| &poly.0[i] * &matrix[(i, j)];
        (1..poly.0.len()).fold(term(0), |sum, i| &sum + &term(i))
    };
    ZqPoly((0..matrix.columns).map(column).collect())
}
