//! Linear combinations of a fixed list of polynomials, with long scalars.

use super::dot::{RESIDUE_TERMS, Tile, dot_modulo};
use super::lanes::floats;
use super::prime::prime;
use super::residues::{Planes, Residues, Selection};

/// Polynomials as residues, ordered by prime, then tile, then polynomial.
pub struct Table {
    primes: usize,
    tiles: usize,
    rows: usize,
    data: Vec<Tile>,
}

impl Table {
    /// Room for `rows` polynomials of `len` coefficients.
    pub fn new(primes: usize, len: usize, rows: usize) -> Self {
        let tiles = len.div_ceil(16);
        Self { primes, tiles, rows, data: vec![Tile::default(); primes * tiles * rows] }
    }

    pub fn set(&mut self, row: usize, planes: &Planes) {
        let residues = Residues::from_planes(planes, self.primes, 4 * self.tiles);
        let places = self.data[row..].iter_mut().step_by(self.rows);
        for (place, tile) in places.zip(residues.data.as_chunks::<4>().0) {
            *place = *tile;
        }
    }

    /// Cuts `count` scalars into blocks of one scalar per row, and gives each block's combination
    /// to `len` coefficients. The blocks share one pass over the table.
    pub fn combine(&self, scalars: &Planes, count: usize, len: usize) -> Vec<Planes> {
        let factors = Residues::from_planes(scalars, self.primes, scalars.width);
        let width = 4 * self.tiles;
        let mut sums: Vec<_> =
            (0..count.div_ceil(self.rows)).map(|_| Residues::stale(self.primes, width)).collect();
        dispatch!(|v| for i in 0..self.primes {
            let (q, factors) = (prime(i).modulus(v), &floats(factors.row(i))[..count]);
            for column in 0..self.tiles {
                let tiles = &self.data[(i * self.tiles + column) * self.rows..][..self.rows];
                for index in 0..sums.len() {
                    let block = &factors[index * self.rows..count.min((index + 1) * self.rows)];
                    dot_modulo(
                        q,
                        block,
                        tiles,
                        RESIDUE_TERMS,
                        &mut sums[index].data[i * width + 4 * column..],
                    );
                }
            }
        });
        let all = Selection { start: 0, step: 1, count: len };
        sums.into_iter().map(|sum| sum.to_planes(all, 0, scalars.radix, scalars.precision)).collect()
    }
}
