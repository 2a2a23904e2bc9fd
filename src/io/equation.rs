//! Curves, moduli and elements, from text.

use num_bigint::BigUint;

use super::field_size::{FieldSize, MOST_DEGREE};
use super::names::{Names, Role};
use super::source::Source;
use super::syntax::{Node, Parser, Placed, Token, tokens};
use super::terms::{Evaluator, Scope, Terms};
use crate::curve::MOST_GENUS;
use crate::error::{ErrorKind, Result};
use crate::ring::{FieldPoly, Poly};

/// Functions whose argument is a curve, in Sage, Magma and PARI.
const CONSTRUCTORS: [&str; 4] = ["HyperellipticCurve", "EllipticCurve", "ellinit", "hyperellcharpoly"];

/// `y^2 + h y = f`. Entry `i` is the coefficient of `x^i`, as a polynomial in the parameter.
pub struct Equation {
    pub h: Vec<FieldPoly>,
    pub f: Vec<FieldPoly>,
}

impl Equation {
    pub fn parse(text: &str, scope: &Scope, names: &mut Names) -> Result<Self> {
        let mut source = Source::new(text)?;
        drop_description(&mut source, &scope.field.order())?;
        let tokens = with_lost_powers(&source, names, tokens(&source)?);
        let mut with_coordinates = names.clone().with_coordinates();
        let tokens = with_coordinates.resolve(&source, unwrapped(&tokens))?;
        *names = with_coordinates;
        let mut parser = Parser::new(&source, &tokens);
        let items = parser.list()?;
        let right = (items.len() == 1 && parser.eat(Token::Equals)).then(|| parser.sum()).transpose()?;
        parser.finish()?;
        let evaluator = Evaluator::new(&source, scope, 2 * MOST_GENUS + 2, false);
        let mut values = items.iter().map(|item| evaluator.value(item)).collect::<Result<Vec<_>>>()?;
        let reader = Reader { source: &source, scope, evaluator };
        if let Some(right) = right {
            return reader.zero_of(&reader.evaluator.plus(
                values.remove(0),
                true,
                &reader.evaluator.value(&right)?,
                0,
            )?);
        }
        reader.list(&values, &items)
    }
}

struct Reader<'a> {
    source: &'a Source<'a>,
    scope: &'a Scope,
    evaluator: Evaluator<'a>,
}

impl Reader<'_> {
    /// The coefficient of `y^power`.
    fn part(&self, terms: &Terms, power: usize) -> Result<Vec<FieldPoly>> {
        let mut rows: Vec<Vec<Poly>> = Vec::new();
        for ([_, x, t], value) in
            self.evaluator.dense(terms, 0)?.into_iter().filter(|term| term.0[0] == power)
        {
            rows.resize(rows.len().max(x + 1), Vec::new());
            self.evaluator.spend((t - rows[x].len()) * 60 * (self.scope.field.degree() + 16), 0)?;
            rows[x].resize(t, self.scope.field.zero());
            rows[x].push(value);
        }
        Ok(rows.into_iter().map(FieldPoly::new).collect())
    }

    /// From `c y^2 + h y - f = 0`, with `c y` in place of `y`.
    fn zero_of(&self, terms: &Terms) -> Result<Equation> {
        let (field, degree) = (&self.scope.field, terms.degrees()[0]);
        if degree != 2 {
            let kind = if degree == 0 { ErrorKind::Parse } else { ErrorKind::Unsupported };
            return Err(kind.error(format!(
                "the equation has degree {degree} in y; a curve has the form y^2 + h(x)*y = f(x)"
            )));
        }
        let [lead] = &self.part(terms, 2)?[..] else {
            return Err(ErrorKind::Unsupported
                .error("the coefficient of y^2 depends on x; a curve has the form y^2 + h(x)*y = f(x)"));
        };
        let (h, constant) = (self.part(terms, 1)?, self.part(terms, 0)?);
        if *lead == FieldPoly::constant(field.one()) {
            return Ok(Equation { h, f: constant.iter().map(|c| c.scaled(-1)).collect() });
        }
        self.evaluator
            .spend(constant.iter().map(|c| c.len() * (lead.len() + 6) * field.cycles() / 6).sum(), 0)?;
        // Dividing keeps the coefficients in the least field; multiplying keeps them polynomials.
        Ok(match field.residue_inverse(&lead.get(field, 0)).filter(|_| lead.len() == 1) {
            Some(inverse) => Equation {
                h: h.iter().map(|c| c.times_element(field, &inverse)).collect(),
                f: constant.iter().map(|c| c.times_element(field, &-&inverse)).collect(),
            },
            None => Equation { h, f: constant.iter().map(|c| c.times(field, lead).scaled(-1)).collect() },
        })
    }

    /// `f`, `[f, h]`, `[a4, a6]` or `[a1, a2, a3, a4, a6]`; or one side of an equation.
    fn list(&self, values: &[Terms], items: &[Node]) -> Result<Equation> {
        if let Some(index) = values.iter().position(|value| value.degrees()[0] > 0) {
            return match values {
                [only] => self.zero_of(only),
                _ => Err(self.source.error(
                    ErrorKind::Parse,
                    items[index].1,
                    "a list of coefficients cannot hold y",
                )),
            };
        }
        let parts = values.iter().take(6).map(|value| self.part(value, 0)).collect::<Result<Vec<_>>>()?;
        let constant = parts.iter().all(|part| part.len() <= 1);
        let (zero, one) = (FieldPoly::default(), FieldPoly::constant(self.scope.field.one()));
        let at = |index: usize| parts[index].first().cloned().unwrap_or_default();
        match (parts.len(), constant) {
            (1, false) => Ok(Equation { h: Vec::new(), f: parts[0].clone() }),
            (2, false) => Ok(Equation { h: parts[1].clone(), f: parts[0].clone() }),
            (2, true) => Ok(Equation { h: Vec::new(), f: vec![at(1), at(0), zero, one] }),
            (5, true) => Ok(Equation { h: vec![at(2), at(0)], f: vec![at(4), at(3), at(1), one] }),
            (1, true) => {
                Err(ErrorKind::Parse.error("this is a constant; a curve has the form y^2 + h(x)*y = f(x)"))
            }
            _ => Err(ErrorKind::Parse.error("a list must be [f, h], [a4, a6] or [a1, a2, a3, a4, a6]")),
        }
    }
}

/// Keeps the equation from Sage's or Magma's "... Curve ... defined by ... over ...", and checks
/// the size of the field that it names.
fn drop_description(source: &mut Source, order: &BigUint) -> Result<()> {
    const LEAD_IN: &str = "defined by";
    let Some(start) = source.clean.find(LEAD_IN).map(|place| place + LEAD_IN.len()) else { return Ok(()) };
    let end = source.clean[start..].find(" over ").map_or(source.clean.len(), |place| start + place);
    let size_place =
        ["of size ", "GF("].into_iter().find_map(|mark| Some(source.clean.find(mark)? + mark.len()));
    if let Some(place) = size_place {
        let size: String =
            source.clean[place..].chars().take_while(|c| c.is_ascii_digit() || "^, ".contains(*c)).collect();
        if FieldSize::parse(&size)
            .is_ok_and(|size| BigUint::from(size.prime).pow(size.degree.unwrap_or(1) as u32) != *order)
        {
            return Err(source.error(
                ErrorKind::Field,
                place,
                "the text names another field than the one given",
            ));
        }
    }
    source.blank(end..source.clean.len());
    source.blank(0..start);
    Ok(())
}

/// Text from a PDF often has `y2 = x5 + 1`. With `y2` and no power sign at all, a number after a
/// known name can only be an exponent. After another, as in `z5`, it may be part of that name.
fn with_lost_powers<'a>(source: &Source, names: &Names, tokens: Vec<Placed<'a>>) -> Vec<Placed<'a>> {
    let flattened = ["y2", "y 2", "Y2", "Y 2"].iter().any(|square| source.clean.contains(square));
    let is_doubtful = |word: &str| {
        let mut before_digits = word
            .split_inclusive(|c: char| c.is_ascii_digit())
            .filter_map(|run| run.strip_suffix(|c: char| c.is_ascii_digit()));
        before_digits.any(|name| {
            !name.is_empty() && !name.ends_with(['x', 'y', 'X', 'Y', 'a', 't']) && names.role(name).is_none()
        })
    };
    if !flattened
        || tokens
            .iter()
            .any(|token| token.0 == Token::Power || matches!(token.0, Token::Word(word) if is_doubtful(word)))
    {
        return tokens;
    }
    let mut restored: Vec<Placed> = Vec::new();
    let mut push = |token: Token<'a>, place: usize| {
        if matches!((restored.last(), token), (Some((Token::Word(_) | Token::Close(_), _)), Token::Number(_)))
        {
            restored.push((Token::Power, place));
        }
        restored.push((token, place));
    };
    for (token, place) in tokens {
        let Token::Word(mut rest) = token else {
            push(token, place);
            continue;
        };
        while let Some(digits) = rest.chars().next().map(|c| c.is_ascii_digit()) {
            let run;
            (run, rest) =
                rest.split_at(rest.find(|c: char| c.is_ascii_digit() != digits).unwrap_or(rest.len()));
            push(if digits { Token::Number(run) } else { Token::Word(run) }, place);
        }
    }
    restored
}

/// Takes off a constructor, and the square brackets of a list.
fn unwrapped<'a, 'b>(mut tokens: &'b [Placed<'a>]) -> &'b [Placed<'a>] {
    let is_balanced = |inside: &[Placed]| {
        let step = |depth: usize, token: &Placed| match token.0 {
            Token::Open(_) => Some(depth + 1),
            Token::Close(_) => depth.checked_sub(1),
            _ => Some(depth),
        };
        inside.iter().try_fold(0, step) == Some(0)
    };
    if let [(Token::Word(name), _), (Token::Open(')'), _), inside @ .., (Token::Close(')'), _)] = tokens
        && CONSTRUCTORS.contains(name)
    {
        tokens = inside;
    }
    match tokens {
        [(Token::Open(open), _), inside @ .., (Token::Close(close), _)]
            if open == close && is_balanced(inside) =>
        {
            inside
        }
        _ => tokens,
    }
}

fn evaluate(text: &str, scope: &Scope, names: &mut Names, is_modulus: bool) -> Result<Vec<Poly>> {
    let source = Source::new(text)?;
    let tokens = names.resolve(&source, &tokens(&source)?)?;
    let mut parser = Parser::new(&source, &tokens);
    let left = parser.sum()?;
    let right = (is_modulus && parser.eat(Token::Equals)).then(|| parser.sum()).transpose()?;
    parser.finish()?;
    let evaluator = Evaluator::new(&source, scope, MOST_DEGREE, is_modulus);
    let mut terms = evaluator.value(&left)?;
    if let Some(right) = right {
        terms = evaluator.plus(terms, true, &evaluator.value(&right)?, 0)?;
    }
    evaluator.spend(terms.degrees()[1] * 60 * scope.field.degree(), 0)?;
    let mut coefficients = vec![scope.field.zero(); terms.degrees()[1] + 1];
    evaluator.dense(&terms, 0)?.into_iter().for_each(|([_, x, _], value)| coefficients[x] = value);
    Ok(coefficients)
}

pub fn parse_element(text: &str, scope: &Scope, names: &mut Names) -> Result<Poly> {
    Ok(evaluate(text, scope, names, false)?.swap_remove(0))
}

/// The coefficients of a polynomial in one new variable, and that variable's name unless it is a
/// mere placeholder, as `x` is.
pub fn parse_modulus(text: &str, scope: &Scope, names: Names) -> Result<(FieldPoly, Option<String>)> {
    let mut names = names.with_variable();
    let coefficients = evaluate(text, scope, &mut names, true)?;
    let name = names.name(Role::X).filter(|name| !["x", "X", "y", "Y", "$.1"].contains(name));
    Ok((FieldPoly::new(coefficients), name.map(String::from)))
}
