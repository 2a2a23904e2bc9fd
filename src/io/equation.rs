//! A curve, from text.

use super::coordinates::{Finder, Parsed};
use super::evaluator::{Evaluator, MOST_CURVE_DEGREE, MOST_PARAMETER_DEGREE, Scope};
use super::field_text::FieldText;
use super::frame::{Constructor, Frame};
use super::integer::Work;
use super::names::{Casting, Names, Role, Slot};
use super::shortcut::plain_equation;
use super::source::Source;
use super::sparse_poly::{SparsePoly, T, X, Y};
use super::syntax::{Expression, Node, Parser, Placed, Token, tokens};
use super::words::{spell, with_lost_powers};
use crate::curve::Equation;
use crate::error::{ErrorKind, Result};
use crate::field::Coordinates;
use crate::notation::Integers;

const FORMS: &str = "a curve has the form y^2 + h(x)*y = f(x)";

pub struct ReadCurve {
    /// An equation of degree 2 in both coordinates has two models, of which one may be singular.
    pub models: Vec<Equation>,
    pub names: Names,
    /// What the text says of its field, which the caller checks.
    pub fields: Vec<FieldText>,
    pub warnings: Vec<String>,
}

pub fn parse_curve(text: &str, scope: Scope, names: Names) -> Result<ReadCurve> {
    // Over a binary extension an integer may need a warning.
    let are_integers_plain =
        scope.integers == Integers::Residues && (scope.field.degree() == 1 || !scope.field.prime().is_two());
    let are_names_plain =
        names.parameter == Slot::Absent && ["x", "y"].iter().all(|name| names.role(name).is_none());
    let prime = scope.field.prime().word().filter(|_| are_integers_plain && are_names_plain);
    match prime.and_then(|prime| plain_equation(text, prime)) {
        Some(equation) => {
            Ok(ReadCurve { models: vec![equation], names, fields: Vec::new(), warnings: Vec::new() })
        }
        None => parse_fully(text, scope, names),
    }
}

pub(super) fn parse_fully(text: &str, scope: Scope, mut names: Names) -> Result<ReadCurve> {
    let mut source = Source::new(text)?;
    let frame = Frame::take_off(&mut source)?;
    names.alias = frame.fields.iter().find_map(|field| field.generator.clone()).or(names.alias);
    let tokens = tokens(&source)?;
    let tokens =
        if has_lost_powers(&source, &tokens, &names, scope) { with_lost_powers(tokens) } else { tokens };
    let (tokens, used) = spell(&source, &tokens, &names.expected(true))?;
    check_ending(&source, &tokens)?;
    let form = parse_form(&source, &tokens)?;

    let work = Work::new(&source);
    let mut warnings = Vec::new();
    let was_unnamed = names.generator == Slot::Open;
    let mut casting = Casting::new(&source, &used, names, true);
    let field_degree = scope.field.degree();
    Finder {
        casting: &mut casting,
        work: &work,
        form: &form,
        frame: &frame,
        field_degree,
        warnings: &mut warnings,
    }
    .run()?;
    let (roles, names) = casting.finish()?;

    let evaluator = Evaluator::new(scope, &work, &roles);
    let models = Modeller { evaluator: &evaluator, constructor: frame.constructor }.models(&form)?;
    warnings.extend(evaluator.warning.take());
    if roles.contains(&Role::Generator) {
        warnings.extend(names.doubt_about_generator(field_degree).filter(|_| was_unnamed));
        warnings.extend(doubt_about_modulus(&frame.fields, scope));
    }
    Ok(ReadCurve { models, names, fields: frame.fields, warnings })
}

/// From coefficients in place of text, within the same limits.
pub fn typed_equation(h: Vec<Vec<Coordinates>>, f: Vec<Vec<Coordinates>>) -> Result<Equation> {
    fn without_zeros<T>(mut list: Vec<Vec<T>>) -> Vec<Vec<T>> {
        list.truncate(list.iter().rposition(|item| !item.is_empty()).map_or(0, |last| last + 1));
        list
    }
    let [h, f] = [h, f].map(|side| without_zeros(side.into_iter().map(without_zeros).collect()));
    if h.len().max(f.len()) > MOST_CURVE_DEGREE + 1
        || h.iter().chain(&f).any(|row| row.len() > MOST_PARAMETER_DEGREE + 1)
    {
        return Err(ErrorKind::Limit.error(format!(
            "the degree is past the limit of {MOST_CURVE_DEGREE} in x, or of {MOST_PARAMETER_DEGREE} in the parameter"
        )));
    }
    Ok(Equation { h, f })
}

/// With `y2` and no power sign at all, a number after a known name can only be an exponent. After
/// another, as in `z5`, it may be part of that name; and for odd `p`, `0x2` may be a number.
fn has_lost_powers(source: &Source, tokens: &[Placed], names: &Names, scope: Scope) -> bool {
    let is_doubtful = |token: Token| match token {
        Token::Power => true,
        Token::Hexadecimal(digits) => !scope.field.prime().is_two() && digits.len() == 1,
        Token::Word(word) => {
            let runs = word.split_inclusive(|c: char| c.is_ascii_digit());
            runs.filter_map(|run| run.strip_suffix(|c: char| c.is_ascii_digit())).any(|name| {
                !name.is_empty()
                    && !name.ends_with(['x', 'y', 'X', 'Y', 'a', 't'])
                    && names.role(name).is_none()
            })
        }
        _ => false,
    };
    ["y2", "y 2", "Y2", "Y 2"].iter().any(|square| source.clean.contains(square))
        && !tokens.iter().any(|&(token, _)| is_doubtful(token))
}

/// The `(2)` or `[13]` that stands apart at the end would pass for a factor.
fn check_ending(source: &Source, tokens: &[Placed]) -> Result<()> {
    let [.., (last, _), (Token::Open(_), place), (Token::Number(_), _), (Token::Close(_), _)] = *tokens
    else {
        return Ok(());
    };
    let ends_a_term = match last {
        Token::Close(_) => !tokens.iter().any(|placed| placed.0 == Token::Fraction),
        _ => matches!(last, Token::Number(_) | Token::Name(_)),
    };
    if ends_a_term && source.clean[..place].ends_with(' ') {
        let message = "this may be a factor, the equation's number or the characteristic; add *, leave it out, or write mod";
        return Err(source.error(ErrorKind::Parse, place, message));
    }
    Ok(())
}

fn parse_form<'a>(source: &'a Source, tokens: &'a [Placed]) -> Result<Parsed<'a>> {
    let mut parser = Parser::new(source, tokens);
    let mut items = parser.list()?;
    let form = match items.len() {
        1 if parser.eat(Token::Equals) => Parsed::Equation([items.remove(0), parser.sum()?]),
        1 => Parsed::Items(items.remove(0).into_items()),
        _ => Parsed::Items(items),
    };
    parser.finish()?;
    Ok(form)
}

fn doubt_about_modulus(fields: &[FieldText], scope: Scope) -> Option<String> {
    let differs =
        |field: &FieldText| field.from_ffgen || field.prime.is_some() && !scope.field.has_conway_default();
    (scope.field.has_default_modulus() && fields.iter().any(differs)).then(|| {
        "The text names its field without a modulus, and the system that it comes from may choose another than the default one here. Give that system's modulus.".into()
    })
}

/// Brings each form to `y^2 + h y = f`.
struct Modeller<'a> {
    evaluator: &'a Evaluator<'a>,
    constructor: Constructor,
}

impl Modeller<'_> {
    fn models(&self, form: &Parsed) -> Result<Vec<Equation>> {
        match form {
            Parsed::Equation([left, right]) => {
                let evaluator = self.evaluator;
                self.zero_of(&evaluator.plus(evaluator.value(left)?, -1, &evaluator.value(right)?, 0)?)
            }
            Parsed::Items(items) => self.list(items),
        }
    }

    /// By powers of `x`, and then of the parameter.
    fn rows(&self, terms: &SparsePoly) -> Result<Vec<Vec<Coordinates>>> {
        let mut rows: Vec<Vec<Coordinates>> = Vec::new();
        for (monomial, value) in terms.elements() {
            rows.resize(rows.len().max(monomial[X] + 1), Vec::new());
            let row = &mut rows[monomial[X]];
            self.evaluator.spend_elements(monomial[T] + 1 - row.len(), 0)?;
            row.resize(monomial[T], Coordinates::new());
            row.push(value);
        }
        Ok(rows)
    }

    fn equation(&self, h: &SparsePoly, f: &SparsePoly) -> Result<Equation> {
        Ok(Equation { h: self.rows(h)?, f: self.rows(f)? })
    }

    fn zero_of(&self, terms: &SparsePoly) -> Result<Vec<Equation>> {
        let [in_y, in_x, _] = terms.degrees();
        let mut models = Vec::new();
        if in_y == 2 {
            models.push(self.quadratic_in_y(terms)?);
        }
        if in_x == 2 && in_y > 0 {
            models.push(self.quadratic_in_y(&terms.with_x_and_y_exchanged())?);
        }
        if models.is_empty() {
            let kind = if in_y == 0 { ErrorKind::Parse } else { ErrorKind::Unsupported };
            return Err(kind.error(format!(
                "the equation has degree {in_y} in y and {in_x} in x, and one of them must be 2; {FORMS}"
            )));
        }
        Ok(models)
    }

    /// `A y^2 + B y + C = 0` is `Y^2 + B Y = -A C`, for `Y = A y`. A constant `A` divides instead,
    /// which keeps the coefficients in the least field.
    fn quadratic_in_y(&self, terms: &SparsePoly) -> Result<Equation> {
        let evaluator = self.evaluator;
        let [constant, linear, lead] = [0, 1, 2].map(|exponent| terms.coefficient(Y, exponent));
        let negated = evaluator.plus(SparsePoly::default(), -1, &constant, 0)?;
        if lead.scalar().is_none() {
            return self.equation(&linear, &evaluator.times(&negated, &lead, 0)?);
        }
        let inverse = evaluator.inverse(&lead, 0)?;
        self.equation(&evaluator.times(&linear, &inverse, 0)?, &evaluator.times(&negated, &inverse, 0)?)
    }

    /// `f`, `[f, h]`, `[a4, a6]` or `[a1, a2, a3, a4, a6]`; or one side of an equation. In a pair, `f`
    /// and `h` may be lists of coefficients, constant term first, as in the LMFDB.
    fn list(&self, items: &[Node]) -> Result<Vec<Equation>> {
        let value = |item: &Node| match &item.0 {
            Expression::List(coefficients) if items.len() == 2 => self.evaluator.polynomial(coefficients),
            _ => self.evaluator.value(item),
        };
        let values = items.iter().map(value).collect::<Result<Vec<_>>>()?;
        if let Some(index) = values.iter().position(|value| value.degrees()[Y] > 0) {
            return match &values[..] {
                [only] => self.zero_of(only),
                _ => Err(self.evaluator.work.slip(items[index].1, "a list of coefficients cannot hold y")),
            };
        }
        let is_listed = |item: &Node| matches!(item.0, Expression::List(_) | Expression::Coefficients(_));
        let are_constants =
            values.iter().all(|value| value.degrees()[X] == 0) && !items.iter().any(is_listed);
        if self.constructor == Constructor::Elliptic
            && items.iter().any(|item| matches!(item.0, Expression::List(_)))
        {
            return Err(self.evaluator.work.slip(
                items[0].1,
                "an invariant cannot be a list; write it as a polynomial in the generator",
            ));
        }
        let are_invariants = are_constants && self.constructor != Constructor::Hyperelliptic;
        let zero = &SparsePoly::default();
        let one = &SparsePoly::variable(X, 0);
        let in_x = |coefficients: &[&SparsePoly]| {
            coefficients.iter().enumerate().try_fold(SparsePoly::default(), |sum, (exponent, coefficient)| {
                self.evaluator.plus(
                    sum,
                    1,
                    &self.evaluator.times(coefficient, &SparsePoly::variable(X, exponent), 0)?,
                    0,
                )
            })
        };
        let equation = match &values[..] {
            [f] if !are_constants => self.equation(zero, f),
            [f, h] if !are_constants => self.equation(h, f),
            [a4, a6] if are_invariants => self.equation(zero, &in_x(&[a6, a4, zero, one])?),
            [a1, a2, a3, a4, a6] if are_invariants => self.equation(&in_x(&[a3, a1])?, &in_x(&[a6, a4, a2, one])?),
            [_] | [_, _] => Err(ErrorKind::Parse.error(format!("this is constant; {FORMS}"))),
            _ if are_constants => Err(ErrorKind::Parse.error(
                "a list of coefficients may start at either end; write the polynomial in x, or [[f0, f1, ...], [h0, h1, ...]] with the constant terms first",
            )),
            _ => Err(ErrorKind::Parse.error("a list must be [f, h], [a4, a6] or [a1, a2, a3, a4, a6]")),
        };
        Ok(vec![equation?])
    }
}
