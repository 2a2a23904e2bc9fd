//! A small extension of a small `Z_q`, for when `F_q` has too few elements to choose from.

use crate::field::{FiniteField, Gf, default_extension};
use crate::ring::{Matrix, Ring, ZqElement, ZqPoly};

pub struct RingExtension {
    pub ring: Ring,
    /// The image of the base's generator.
    generator: ZqElement,
    /// The coordinates of the base's basis, over `Z_p`.
    embedding: Matrix,
    /// A right inverse of the embedding.
    projection: Matrix,
}

impl RingExtension {
    pub fn new(base: &Ring, index: usize) -> Option<Self> {
        let (field, root) = default_extension(&Gf::new(base.modulus().at_precision(1)), index).ok()?;
        let ring = field.lifted(base.precision());
        let generator = ring.lift_root(base.modulus(), &root)?;
        let mut powers = Vec::new();
        ring.for_each_power(&generator, base.degree(), |_, power| powers.push(power.clone()));
        let embedding = Matrix::from_fn(base.degree(), ring.degree(), |i, j| powers[i].slice(j..j + 1));
        let projection = right_inverse(&embedding)?;
        Some(Self { ring, generator, embedding, projection })
    }

    pub fn embed(&self, element: &ZqElement) -> ZqElement {
        self.ring.evaluate(element, &self.generator)
    }

    /// `None` unless every coefficient lies in the base.
    pub fn descend(&self, poly: &ZqPoly) -> Option<ZqPoly> {
        let inside = combine(poly, &self.projection)?;
        (combine(&inside, &self.embedding)? == *poly).then_some(inside)
    }

    pub fn descend_element(&self, element: &ZqElement) -> Option<ZqElement> {
        let constant = ZqPoly::from_coefficients(&self.ring, std::slice::from_ref(element));
        self.descend(&constant)?.coefficients().pop()
    }
}

/// The row of coordinates times a matrix over `Z_p`.
fn combine(poly: &ZqPoly, matrix: &Matrix) -> Option<ZqPoly> {
    let column = |j: usize| {
        let terms = poly.0.iter().enumerate().map(|(i, coordinate)| coordinate * &matrix[(i, j)]);
        terms.reduce(|sum, term| &sum + &term)
    };
    (0..matrix.columns).map(column).collect::<Option<_>>().map(ZqPoly)
}

/// Of a matrix over `Z_p` whose rows are independent modulo `p`, from an invertible minor.
fn right_inverse(matrix: &Matrix) -> Option<Matrix> {
    let (size, residues) = (matrix.rows(), Gf::prime_field(matrix.entries[0].radix()));
    let minor =
        |columns: &[usize]| Matrix::from_fn(size, columns.len(), |i, j| matrix[(i, columns[j])].clone());
    let mut columns = Vec::new();
    for column in 0..matrix.columns {
        columns.push(column);
        columns.truncate(residues.rank(&minor(&columns).at_precision(1)));
    }
    let ring = residues.lifted(matrix.precision());
    let inverse = ring.matrix_inverse(&minor(&columns))?;
    let entry = |i: usize, j: usize| match columns.iter().position(|&column| column == i) {
        Some(row) => inverse[(row, j)].clone(),
        None => ring.zero(),
    };
    Some(Matrix::from_fn(matrix.columns, size, entry))
}
