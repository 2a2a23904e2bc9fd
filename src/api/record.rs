//! A result line: a case, and what became of it.

use std::fmt;

use serde_json::{Map, Value, json};

use super::curve::Curve;
use super::field::Field;
use crate::count::Verdict;
use crate::error::{Error, Result};
use crate::zeta::Zeta;

/// The keys of a case, in the order that a result repeats them.
pub(super) const CASE_KEYS: [&str; 7] = ["id", "p", "degree", "base_modulus", "modulus", "curve", "at"];

/// A case with its answer, its verdict or its refusal. It displays as one line of JSON, which is
/// valid input to [`count_batch`](crate::count_batch) and [`verify_batch`](crate::verify_batch).
///
/// ```
/// use hyperzeta::{Curve, Field, Options};
///
/// let record = Curve::new("y^2 = x^3 + x + a", &Field::new(5, 2)?)?.record(&Options::new());
/// assert_eq!(record.text("modulus"), Some("a^2 + 4*a + 2".into()));
/// assert!(record.to_string().contains(r#""genus":1"#));
/// # Ok::<(), hyperzeta::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Record {
    case: Map<String, Value>,
    /// Keys that follow the answer.
    extra: Map<String, Value>,
    zeta: Option<Zeta>,
    verdict: Option<Verdict>,
    error: Option<Error>,
}

impl Record {
    pub(super) fn of_case(field: &Field, generator: &str, curve: &str, at: Option<&str>) -> Self {
        let values = [
            Value::Null,
            field.characteristic().to_string().into(),
            field.degree().into(),
            field.base_modulus().into(),
            field.modulus_in(generator).into(),
            curve.into(),
            at.into(),
        ];
        let case = CASE_KEYS.into_iter().map(String::from).zip(values).filter(|(_, value)| !value.is_null());
        Self { case: case.collect(), ..Self::default() }
    }

    pub(super) fn of_curve(curve: &Curve) -> Self {
        let at = curve.member.as_ref().map(|member| member.2.as_str());
        Self::of_case(&curve.field, &curve.generator, &curve.text, at)
    }

    /// Repeats the keys of a case as they were given, and keeps its own for the rest.
    pub(super) fn echoing(mut self, given: &Map<String, Value>) -> Self {
        let entry = |key: &str| {
            let value = given
                .get(key)
                .filter(|value| !value.is_null() && (key == "id" || *value != ""))
                .or(self.case.get(key))?;
            Some((key.to_owned(), value.clone()))
        };
        self.case = CASE_KEYS.into_iter().filter_map(entry).collect();
        self
    }

    pub(super) fn with_outcome(self, outcome: Result<(Option<Zeta>, Option<Verdict>)>) -> Self {
        match outcome {
            Ok((zeta, verdict)) => Self { zeta, verdict, ..self },
            Err(error) => Self { error: Some(error), ..self },
        }
    }

    pub(super) fn with_key(mut self, key: &str, value: Value) -> Self {
        self.extra.insert(key.into(), value);
        self
    }

    /// The answer, if the case was counted.
    pub fn zeta(&self) -> Option<&Zeta> {
        self.zeta.as_ref()
    }

    /// The verdict, if a claim or the answer was verified.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdict.as_ref()
    }

    /// Why the case was refused, if it was.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// The value of a key of the case, such as `modulus` or `at`, or of a search hit, such as `prime`.
    pub fn text(&self, key: &str) -> Option<String> {
        self.case
            .get(key)
            .or(self.extra.get(key))
            .map(|value| value.as_str().map_or_else(|| value.to_string(), String::from))
    }
}

fn answer(zeta: &Zeta) -> [(&'static str, Value); 10] {
    let slope =
        |(rise, run): (usize, usize)| if run == 1 { rise.to_string() } else { format!("{rise}/{run}") };
    [
        ("genus", zeta.genus().into()),
        ("method", zeta.method().into()),
        ("points", zeta.points().to_string().into()),
        ("jacobian_order", zeta.jacobian_order().to_string().into()),
        ("twist_order", zeta.twist_order().to_string().into()),
        ("charpoly", zeta.charpoly().iter().map(ToString::to_string).collect()),
        ("p_rank", zeta.p_rank().into()),
        ("newton_slopes", zeta.newton_slopes().into_iter().map(slope).collect()),
        ("ordinary", zeta.is_ordinary().into()),
        ("supersingular", zeta.is_supersingular().into()),
    ]
}

impl fmt::Display for Record {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let verdict = |verdict: &Verdict| {
            [("verified", json!(verdict.holds())), ("verification", json!(verdict.to_string()))]
        };
        let error =
            |error: &Error| [("error", json!(error.kind().name())), ("message", json!(error.to_string()))];
        let named = |(key, value): (&str, Value)| (key.to_owned(), value);
        let mut line = self.case.clone();
        line.extend(self.zeta.iter().flat_map(answer).map(named).chain(self.extra.clone()));
        line.extend(
            self.verdict.iter().flat_map(verdict).chain(self.error.iter().flat_map(error)).map(named),
        );
        write!(out, "{}", Value::Object(line))
    }
}
