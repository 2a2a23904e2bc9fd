//! A zeta function as the keys of a result line. Integers that can be large are decimal strings.

use serde::{Serialize, Serializer};
use smallvec::SmallVec;

use super::algorithm::Algorithm;
use super::function::Zeta;
use crate::notation::Decimal;

#[derive(Serialize)]
struct Keys<'a> {
    genus: usize,
    method: Algorithm,
    points: Decimal<'a>,
    jacobian_order: Decimal<'a>,
    twist_order: Decimal<'a>,
    charpoly: &'a [Decimal<'a>],
    p_rank: usize,
    newton_slopes: &'a [Slope],
    ordinary: bool,
    supersingular: bool,
}

struct Slope((usize, usize));

impl Serialize for Slope {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            (rise, 1) => serializer.serialize_str(itoa::Buffer::new().format(rise)),
            (rise, run) => serializer.collect_str(&format_args!("{rise}/{run}")),
        }
    }
}

impl Serialize for Zeta {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let p_rank = self.p_rank();
        let keys = Keys {
            genus: self.genus(),
            method: self.algorithm(),
            points: Decimal(&self.points()),
            jacobian_order: Decimal(&self.jacobian_order()),
            twist_order: Decimal(&self.twist_order()),
            charpoly: &self.charpoly().iter().map(Decimal).collect::<SmallVec<[_; 8]>>(),
            p_rank,
            newton_slopes: &self.newton_slopes().into_iter().map(Slope).collect::<SmallVec<[_; 8]>>(),
            ordinary: p_rank == self.genus(),
            supersingular: p_rank == 0 && self.is_supersingular(),
        };
        keys.serialize(serializer)
    }
}
