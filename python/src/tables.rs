//! Arrays cross as the bytes of 64-bit integers, or as lists where an entry is longer.

use hyperzeta::{BigInt, Charpolys, Field, Options, Result};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyByteArray;

/// The number of rows; and the entries of `f` and of `h`, row after row.
#[derive(FromPyObject)]
pub enum Coefficients {
    Words(usize, PyBackedBytes, PyBackedBytes),
    Long(usize, Vec<BigInt>, Vec<BigInt>),
}

fn rows<T>(entries: &[T], count: usize) -> Vec<&[T]> {
    entries.chunks((entries.len() / count.max(1)).max(1)).collect()
}

impl Coefficients {
    pub fn census(&self, field: &Field, options: &Options) -> Result<Charpolys> {
        match self {
            Self::Words(count, f, h) => {
                let [f, h] = [f, h].map(|bytes| bytemuck::pod_collect_to_vec::<u8, i64>(bytes));
                field.charpolys(&rows(&f, *count), &rows(&h, *count), options)
            }
            Self::Long(count, f, h) => field.charpolys(&rows(f, *count), &rows(h, *count), options),
        }
    }
}

pub struct Table(pub Charpolys);

impl<'py> IntoPyObject<'py> for Table {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self.0 {
            Charpolys::Words(words) => Ok(PyByteArray::new(py, bytemuck::cast_slice(&words)).into_any()),
            Charpolys::Long(long) => long.into_pyobject(py),
        }
    }
}
