//! A finite field with named generators.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use crate::count::Tower;
use crate::error::{Error, ErrorKind, Result};
use crate::io::{FieldSize, Names, Scope, parse_modulus, polynomial_text, tower_text};
use crate::kernel::Radix;
use crate::ring::{FieldPoly, Gf, Poly, default_modulus, default_tower_modulus, flatten_tower};

/// A finite field `F_p[a] / modulus`, or a tower over `F_p[b] / base_modulus`. Clones are cheap.
///
/// The generator has the name that the modulus gives it. With the default modulus, or one in `x`,
/// any name but `t` serves.
///
/// ```
/// use hyperzeta::Field;
///
/// let field: Field = "GF(3^5)".parse()?;
/// assert_eq!(field.modulus(), "a^5 + 2*a + 1");
/// let tower = Field::from_text("3", Some("a^3 + b*a + 1"), Some("b^2 + 1"))?;
/// assert_eq!(tower.degree(), 6);
/// # Ok::<(), hyperzeta::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Field(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    scope: Scope,
    /// The base of a tower, and the name of its generator.
    base: Option<(Gf, String)>,
    /// Over the base, or over `F_p`: all the coordinates of each coefficient in turn.
    modulus: Vec<i64>,
    name: Option<String>,
    /// A prime field that was given by `p` alone has no generator: systems disagree on what it is.
    has_generator: bool,
}

fn scope_over(field: &Gf) -> Scope {
    Scope { field: field.clone(), generator: field.zero(), base_generator: field.generator() }
}

/// A monic modulus over `base` within the limits, and its variable's name.
fn read_modulus(text: &str, base: &Gf, names: Names, what: &str) -> Result<(FieldPoly, Option<String>)> {
    let (modulus, name) =
        parse_modulus(text, &scope_over(base), names).map_err(|error| error.within(what))?;
    if modulus.len() < 2 {
        return Err(ErrorKind::Field.error(format!("{what} is constant modulo {}", base.prime())));
    }
    FieldSize::new(&base.prime().into(), Some(&((modulus.len() - 1) * base.degree()).into()))?;
    Ok((modulus.monic(base), name))
}

fn coordinates(modulus: &[Poly]) -> Vec<i64> {
    modulus.iter().flat_map(Poly::smalls).collect()
}

fn reducible(what: &str, base: &Gf) -> Error {
    let size = if base.degree() == 1 {
        base.prime().to_string()
    } else {
        format!("{}^{}", base.prime(), base.degree())
    };
    ErrorKind::Field.error(format!("{what} is reducible over GF({size}), so it defines no field"))
}

fn over_prime_field(modulus: &FieldPoly, prime_field: &Gf, what: &str) -> Result<Gf> {
    let field = Gf::new(Poly::from_integers(prime_field.radix(), &coordinates(modulus.coefficients()), 1));
    if field.is_field() { Ok(field) } else { Err(reducible(what, prime_field)) }
}

impl Field {
    /// `F_(p^degree)` with the default modulus: Conway's if it is known, or else a fixed sparse one.
    pub fn new(p: u32, degree: usize) -> Result<Self> {
        Self::build(FieldSize::new(&p.into(), Some(&degree.into()))?, None, None)
    }

    /// From a size such as `243`, `3^5` or `GF(3^5)`, and optional moduli. With a modulus the size
    /// may be `p` alone.
    pub fn from_text(size: &str, modulus: Option<&str>, base_modulus: Option<&str>) -> Result<Self> {
        Self::build(FieldSize::parse(size)?, modulus, base_modulus)
    }

    pub(crate) fn build(size: FieldSize, modulus: Option<&str>, base_modulus: Option<&str>) -> Result<Self> {
        let prime_field = Gf::prime_field(Radix::new(size.prime));
        let mut base = None;
        if let Some(text) = base_modulus {
            let (modulus, name) = read_modulus(text, &prime_field, Names::default(), "the base modulus")?;
            base = Some((
                over_prime_field(&modulus, &prime_field, "the base modulus")?,
                name.unwrap_or("b".into()),
            ));
        }
        let below = base.as_ref().map_or(&prime_field, |base| &base.0);
        let names =
            base.iter().fold(Names::default(), |names, base| names.with_base_generator(Some(&base.1)));
        let given = modulus.map(|text| read_modulus(text, below, names, "the modulus")).transpose()?;
        let (given, name) = given.map_or((None, None), |(modulus, name)| (Some(modulus), name));

        let own_degree = given.as_ref().map(|modulus| (modulus.len() - 1) * below.degree());
        let degree = size.degree.or(own_degree).unwrap_or(below.degree());
        if let Some(own) = own_degree.filter(|&own| own != degree) {
            return Err(ErrorKind::Field.error(format!(
                "the field has degree {degree} over GF({}), but the modulus gives degree {own}",
                size.prime
            )));
        }
        if !degree.is_multiple_of(below.degree()) {
            let message = format!(
                "the field's degree {degree} is not a multiple of the base modulus's degree {}",
                below.degree()
            );
            return Err(ErrorKind::Field.error(message));
        }
        let (scope, modulus) = if base.is_some() {
            let modulus = given.map_or_else(
                || default_tower_modulus(below, degree / below.degree()),
                |given| given.coefficients().to_vec(),
            );
            let flat = flatten_tower(below, &modulus).ok_or_else(|| reducible("the modulus", below))?;
            (
                Scope {
                    field: flat.field,
                    generator: flat.top_generator,
                    base_generator: flat.base_generator,
                },
                coordinates(&modulus),
            )
        } else {
            let field = match &given {
                Some(modulus) => over_prime_field(modulus, &prime_field, "the modulus")?,
                None => Gf::new(default_modulus(prime_field.radix(), degree)),
            };
            (
                Scope { generator: field.generator(), base_generator: field.zero(), field: field.clone() },
                field.modulus().smalls(),
            )
        };
        let has_generator = size.degree.or(own_degree).is_some();
        Ok(Self(Arc::new(Inner { scope, base, modulus, name, has_generator })))
    }

    /// The characteristic `p`.
    pub fn characteristic(&self) -> u32 {
        self.gf().prime() as u32
    }

    /// The degree over `F_p`.
    pub fn degree(&self) -> usize {
        self.gf().degree()
    }

    /// The monic modulus in use.
    pub fn modulus(&self) -> String {
        self.modulus_in(self.names().generator())
    }

    /// For a tower, the modulus of its base.
    pub fn base_modulus(&self) -> Option<String> {
        self.0.base.as_ref().map(|(base, name)| polynomial_text(&base.modulus().smalls(), base.prime(), name))
    }

    pub(crate) fn modulus_in(&self, generator: &str) -> String {
        self.text_of(&self.0.modulus, generator)
    }

    /// A polynomial in the generator, from the coordinates of its coefficients.
    pub(crate) fn text_of(&self, coordinates: &[i64], generator: &str) -> String {
        match &self.0.base {
            Some((base, name)) => tower_text(coordinates, base.degree(), base.prime(), [generator, name]),
            None => polynomial_text(coordinates, self.gf().prime(), generator),
        }
    }

    pub(crate) fn gf(&self) -> &Gf {
        &self.0.scope.field
    }

    pub(crate) fn scope(&self) -> &Scope {
        &self.0.scope
    }

    pub(crate) fn names(&self) -> Names {
        self.names_with(None)
    }

    /// With a name for a generator that has none.
    pub(crate) fn names_with(&self, generator: Option<&str>) -> Names {
        let names =
            self.0.base.iter().fold(Names::default(), |names, base| names.with_base_generator(Some(&base.1)));
        if self.0.has_generator { names.with_generator(self.0.name.as_deref().or(generator)) } else { names }
    }

    pub(crate) fn tower(&self) -> Option<Tower> {
        let Scope { generator, base_generator, .. } = self.scope().clone();
        self.0.base.as_ref().map(|(base, _)| Tower {
            base: base.clone(),
            base_generator,
            top_generator: generator,
        })
    }
}

impl FromStr for Field {
    type Err = Error;
    fn from_str(size: &str) -> Result<Self> {
        Self::from_text(size, None, None)
    }
}

impl fmt::Display for Field {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.degree() {
            1 => write!(out, "GF({})", self.characteristic()),
            degree => write!(out, "GF({}^{degree})", self.characteristic()),
        }
    }
}
