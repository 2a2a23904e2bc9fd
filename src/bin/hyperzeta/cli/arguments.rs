//! The arguments that several subcommands share.

use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use hyperzeta::{Family, Field, Method, Norm, Options};

use super::progress::Progress;

#[derive(Args)]
#[command(next_help_heading = "Field")]
pub struct FieldArguments {
    /// The size of the field: 243, 3^5, 3**5 or GF(3^5); with --modulus, p alone will do
    #[arg(long, value_name = "SIZE")]
    field: Option<String>,
    /// An irreducible polynomial in the field's generator [default: Conway's, or a fixed sparse one]
    #[arg(long, value_name = "POLYNOMIAL", requires = "field", allow_hyphen_values = true, value_parser = no_flag)]
    modulus: Option<String>,
    /// An irreducible polynomial in b: makes a tower, where every other polynomial may use b
    #[arg(long, value_name = "POLYNOMIAL", requires = "field", allow_hyphen_values = true, value_parser = no_flag)]
    base_modulus: Option<String>,
}

impl FieldArguments {
    pub fn field(&self) -> hyperzeta::Result<Option<Field>> {
        let (modulus, base_modulus) = (self.modulus.as_deref(), self.base_modulus.as_deref());
        self.field.as_deref().map(|size| Field::from_text(size, modulus, base_modulus)).transpose()
    }
}

/// A polynomial may start with a minus sign, but a mistyped flag must not pass for one.
pub fn no_flag(text: &str) -> Result<String, String> {
    if text.starts_with("--") {
        Err("this looks like a flag, and a polynomial belongs here".into())
    } else {
        Ok(text.into())
    }
}

/// A curve or a family, typed or saved.
#[derive(Args)]
pub struct Subject {
    /// The equation y^2 + h(x)*y = f(x); a family's also has a parameter, usually t
    #[arg(required_unless_present = "family", requires = "field", allow_hyphen_values = true, value_parser = no_flag)]
    pub curve: Option<String>,
    /// A file from `hyperzeta precompute`, in place of the equation
    #[arg(long, value_name = "FILE", conflicts_with = "curve")]
    pub family: Option<PathBuf>,
    #[command(flatten)]
    pub field: FieldArguments,
}

impl Subject {
    /// Refuses a hopeless count before a long search for the default modulus.
    pub fn preflight(&self, at: Option<&str>, options: &Options) -> hyperzeta::Result<()> {
        match (&self.curve, &self.field) {
            (Some(curve), FieldArguments { field: Some(size), modulus: None, base_modulus: None }) => {
                hyperzeta::preflight(size, curve, at, options)
            }
            _ => Ok(()),
        }
    }

    /// A family whose members need the whole field.
    pub fn whole_family(
        &self,
        options: &Options,
    ) -> Result<Family, Box<dyn std::error::Error + Send + Sync>> {
        self.preflight(Some("a"), options)?;
        self.family(None)
    }

    pub fn family(
        &self,
        example: Option<&String>,
    ) -> Result<Family, Box<dyn std::error::Error + Send + Sync>> {
        Ok(match (&self.family, &self.curve, self.field.field()?, example) {
            (Some(path), _, field, _) => Family::load(path, field.as_ref())?,
            (_, Some(curve), Some(field), Some(at)) => Family::with_example(curve, &field, at)?,
            (_, Some(curve), Some(field), None) => Family::new(curve, &field)?,
            _ => return Err("give a curve and --field, or --family".into()),
        })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Counting")]
pub struct CountArguments {
    /// How to count
    #[arg(long, default_value = "auto", value_parser = choice::<Method>(&["auto", "deformation", "kedlaya", "naive"]))]
    method: Method,
    /// How to take the norm of Frobenius
    #[arg(long, default_value = "auto", value_parser = choice::<Norm>(&["auto", "fast", "low-memory"]))]
    norm: Norm,
    /// What the norm may spend on tables to save time, such as 64M [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory_budget: Option<u64>,
    /// Refuse a count whose estimated memory is above this [default: 8G]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    max_memory: Option<u64>,
    /// Check each answer on random divisors of the Jacobian and of its twist
    #[arg(long)]
    verify: bool,
    /// Show the choice of method, the precisions and the time of each step, on standard error
    #[arg(long)]
    timings: bool,
}

impl CountArguments {
    /// With `many`, the progress line counts curves in place of steps.
    pub fn options(&self, many: bool) -> (Options, Arc<Progress>) {
        let progress = Arc::new(Progress::new(many, self.timings));
        let options =
            Options::new().method(self.method).norm(self.norm).verify(self.verify).monitor(progress.clone());
        let options = self.memory_budget.into_iter().fold(options, Options::memory_budget);
        (self.max_memory.into_iter().fold(options, Options::max_memory), progress)
    }
}

fn choice<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err = hyperzeta::Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse())
}

fn bytes(text: &str) -> Result<u64, String> {
    let upper = text.to_ascii_uppercase();
    let (number, unit) = upper.split_at(upper.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(upper.len()));
    let power = ["", "K", "M", "G", "T"]
        .iter()
        .position(|&name| name == unit.trim_end_matches('B').trim_end_matches('I'));
    match (number.trim().parse::<f64>(), power) {
        (Ok(number @ 0.0..), Some(power)) => Ok((number * 1024f64.powi(power as i32)) as u64),
        _ => Err("write a size such as 500M or 16G".into()),
    }
}
