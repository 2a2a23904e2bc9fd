//! What stands round an equation: a label, a constructor, a system's description, and the field.
//!
//! Each part is blanked out once it is read, which keeps every place in the text.

use std::ops::Range;

use super::brackets::{arguments, as_call, closing, inside, is_name, outside, places_of, range_of};
use super::field_text::FieldText;
use super::shortcut::is_bare;
use super::source::Source;
use crate::error::{ErrorKind, Result};

const HYPERELLIPTIC: [&str; 3] = ["HyperellipticCurve", "hyperelliptic_curve", "hyperellcharpoly"];
const ELLIPTIC: [&str; 3] = ["EllipticCurve", "elliptic_curve", "ellinit"];
/// Sage's arguments that leave the curve as it is.
const IDLE_KEYWORDS: [&str; 3] = ["names", "check_squarefree", "check"];
/// No real text names its field more often, and each mention costs a pass over the text.
const MOST_MENTIONS: usize = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Constructor {
    #[default]
    None,
    /// Its arguments are the polynomials `f` and `h`.
    Hyperelliptic,
    /// Its arguments are `f` and `h`, or a list of invariants.
    Elliptic,
}

#[derive(Default)]
pub struct Frame {
    pub constructor: Constructor,
    /// Whether an elliptic curve's constructor was given a list in brackets.
    pub has_invariants: bool,
    /// Each mention of the field.
    pub fields: Vec<FieldText>,
    /// The `u` of `f(u) = ...`.
    pub variable: Option<String>,
}

/// The fields that an equation names, then the one that PARI's `Mod` shows.
pub fn fields_named_in(equation: &str) -> Result<Vec<FieldText>> {
    if is_bare(equation) {
        return Ok(Vec::new());
    }
    let mut source = Source::new(equation)?;
    let mut fields = Frame::take_off(&mut source)?.fields;
    if fields.iter().all(|field| field.prime.is_none()) {
        fields.extend(field_of_residues(&source.clean));
    }
    Ok(fields)
}

/// From `Mod(1, 3)` and `Mod(a, a^2 + 1)`. Evaluation checks each `Mod` against the field in use.
fn field_of_residues(text: &str) -> Option<FieldText> {
    let modulus_at = |(place, word): (usize, &str)| {
        let call = &text[place + word.len() - 1..];
        arguments(&call[1..closing(call)?]).get(1).copied()
    };
    let moduli = text.match_indices("Mod(").take(MOST_MENTIONS).filter_map(modulus_at);
    let (integers, polynomials): (Vec<_>, Vec<_>) =
        moduli.partition(|modulus| !modulus.contains(char::is_alphabetic));
    let modulus = polynomials.into_iter().find(|modulus| !is_name(modulus)).map(String::from);
    let field = integers.first().and_then(|prime| FieldText::of_characteristic(prime).ok());
    field.map(|field| FieldText { modulus, ..field })
}

/// The part of a text that is still to be read.
fn body<'a>(source: &'a Source) -> &'a str {
    source.clean.trim_end_matches([' ', ';', '.', ',']).trim_start()
}

impl Frame {
    pub fn take_off(source: &mut Source) -> Result<Self> {
        let mut frame = Self::default();
        // LaTeX's braces round a whole equation.
        if let Some(equation) = inside(body(source)).filter(|text| outside(text).any(|(_, c)| c == '=')) {
            keep_only(source, range_of(equation, &source.clean));
        }
        frame.declarations(source)?;
        drop_method(source);
        frame.description(source)?;
        frame.label(source)?;
        frame.trailing_field(source)?;
        frame.characteristic(source)?;
        frame.assignment(source);
        frame.constructor(source)?;
        frame.coercions(source)?;
        frame.residue_factor(source)?;
        Ok(frame)
    }

    fn mention(&mut self, source: &Source, place: usize, field: Result<FieldText>) -> Result<()> {
        self.fields.push(field.map_err(|error| source.error(error.kind(), place, &error.to_string()))?);
        Ok(())
    }

    fn field_at(&mut self, source: &Source, text: &str) -> Result<()> {
        self.mention(source, range_of(text, &source.clean).start, FieldText::parse(text))
    }

    /// The statements before the curve that make its field, or a ring of polynomials.
    fn declarations(&mut self, source: &mut Source) -> Result<()> {
        for _ in 0..MOST_MENTIONS {
            let text = body(source);
            let Some((end, _)) = outside(text).find(|&(_, c)| c == ';') else { break };
            let statement = &text[..end];
            let Some((_, value)) = statement.split_once('=') else { break };
            let field = match as_call(value) {
                Some(("PolynomialRing", Some(list))) => arguments(list)[0],
                Some(("GF" | "FiniteField", Some(_))) => statement,
                _ => match value.trim_end().strip_suffix("[]") {
                    Some(field) => field,
                    None => break,
                },
            };
            self.field_at(source, field)?;
            source.blank(0..range_of(statement, &source.clean).end + 1);
        }
        Ok(())
    }

    /// Sage's, Magma's and Oscar's "... curve ... defined by ...", with "over ..." before or after.
    fn description(&mut self, source: &mut Source) -> Result<()> {
        let text = body(source);
        let Some((before, after)) =
            ["defined by", "with equation"].iter().find_map(|words| text.split_once(words))
        else {
            return Ok(());
        };
        let (equation, after) =
            after.split_once(" over ").map_or((after, None), |(equation, field)| (equation, Some(field)));
        if let Some(field) = after.or(before.split_once(" over ").map(|(_, field)| field)) {
            // A curve over another ring is reduced, unless that ring has a generator of its own.
            let may_be_unknown = !["GF", "size", "umber"].iter().any(|word| field.contains(word));
            match self.field_at(source, field) {
                Err(error) if error.kind() == ErrorKind::Parse && may_be_unknown => {}
                outcome => outcome?,
            }
        }
        keep_only(source, range_of(equation, &source.clean));
        Ok(())
    }

    /// `C:`, `C :=`, `E(F_13):`, `E/F_13:` and `E over F_13:`.
    fn label(&mut self, source: &mut Source) -> Result<()> {
        let text = body(source);
        let Some((colon, ':')) = outside(text).find(|&(_, c)| c == ':' || c == '=') else { return Ok(()) };
        let label = text[..colon].trim();
        let split = label
            .split_once('/')
            .or_else(|| label.split_once(" over "))
            .map(|(name, field)| (name.trim(), Some(field)));
        let Some((name, field)) = split.filter(|(name, _)| is_name(name)).or_else(|| as_call(label)) else {
            return Ok(());
        };
        // The brackets of `E_{a,b}`, `X_0(11)` and `f(x, y)` hold no field.
        let is_field = |text: &&str| {
            text.trim_start().starts_with(char::is_alphabetic) && !arguments(text).into_iter().any(is_symbol)
        };
        if let Some(field) = field.filter(is_field).filter(|_| !name.ends_with('_')) {
            self.field_at(source, field)?;
        }
        let end = range_of(text, &source.clean).start + colon + 1;
        source.blank(0..end + usize::from(source.clean[end..].starts_with('=')));
        Ok(())
    }

    /// `... over F_13` and `... in GF(13)`.
    fn trailing_field(&mut self, source: &mut Source) -> Result<()> {
        let found =
            ["over", "in"].into_iter().find_map(|word| Some((places_of(word, &source.clean).next()?, word)));
        let Some((place, word)) = found else { return Ok(()) };
        let (clause, field) = clause_at(&source.clean, place, word);
        self.field_at(source, field.trim_start().trim_start_matches("the "))?;
        source.blank(clause);
        Ok(())
    }

    /// `mod 13` or `(mod 13)`, after either side of the equation.
    fn characteristic(&mut self, source: &mut Source) -> Result<()> {
        for (word, keyword) in [("modulo", "modulo"), ("mod", "mod"), ("modp", "mod")] {
            let places: Vec<usize> = places_of(word, &source.clean).take(MOST_MENTIONS).collect();
            for place in places {
                let (clause, prime) = clause_at(&source.clean, place, keyword);
                let prime = prime.trim();
                let is_function = closing(prime).is_some_and(|end| arguments(&prime[1..end]).len() > 1);
                if !is_function && source.clean[place..].starts_with(word) {
                    self.mention(source, place, FieldText::of_characteristic(prime))?;
                    source.blank(clause);
                }
            }
        }
        Ok(())
    }

    /// `E = EllipticCurve(...)`, `f = ...`, `f(u) = ...` and `y^2 = f(x) = ...`.
    fn assignment(&mut self, source: &mut Source) {
        let text = body(source);
        let signs: Vec<usize> =
            outside(text).filter(|&(_, c)| c == '=').map(|(place, _)| place).take(3).collect();
        let (name, end) = match signs[..] {
            [first, second] if second > first + 1 && as_call(&text[..first]).is_none() => {
                (first + 1..second, second)
            }
            [first] | [first, _] if !text[first + 1..].starts_with('=') => (0..first, first),
            _ => return,
        };
        let Some((word, variables)) = as_call(&text[name.clone()]) else { return };
        let variables = variables.map_or_else(Vec::new, arguments);
        let rest = &text[end + 1..];
        // In `a(x) = y^2` or `z = y^2 - x^3` the left side is a term of the equation.
        let is_label = ["f", "F", "C", "E"].contains(&word)
            || is_constructor(rest)
            || variables.len() > 1
            || !rest.contains(['y', 'Y']) && (variables.len() == 1 || ["g", "P", "Q"].contains(&word));
        let is_taken = ["x", "y", "X", "Y", "h"].contains(&word) || places_of(word, rest).next().is_some();
        if is_label && !is_taken && variables.iter().all(|variable| is_name(variable)) {
            if let [variable] = variables[..] {
                self.variable = Some(variable.into());
            }
            let start = range_of(text, &source.clean).start;
            source.blank(start + name.start..start + end + 1);
        }
    }

    /// Keeps the arguments that define the curve, and reads those that give its field.
    fn constructor(&mut self, source: &mut Source) -> Result<()> {
        let Some((name, Some(list))) = as_call(body(source)).filter(|_| is_constructor(body(source))) else {
            return Ok(());
        };
        self.constructor =
            if ELLIPTIC.contains(&name) { Constructor::Elliptic } else { Constructor::Hyperelliptic };
        let mut parts = arguments(list);
        let keyword =
            |part: &str| part.split_once('=').is_some_and(|(word, _)| IDLE_KEYWORDS.contains(&word.trim()));
        parts.truncate(parts.iter().position(|part| keyword(part)).unwrap_or(parts.len()).max(1));
        let is_list = |part: &str| inside(part).is_some_and(|items| arguments(items).len() > 1);
        match parts[..] {
            [list, domain] if name == "ellinit" && is_list(list) => {
                self.mention(source, range_of(domain, &source.clean).start, domain_of_ellinit(domain))?;
                parts.pop();
            }
            [field, list]
                if self.constructor == Constructor::Elliptic && is_list(list) && !is_list(field) =>
            {
                self.field_at(source, field)?;
                parts.remove(0);
            }
            _ => {}
        }
        self.has_invariants = self.constructor == Constructor::Elliptic && is_list(parts[0]);
        let kept =
            range_of(parts[0], &source.clean).start..range_of(parts[parts.len() - 1], &source.clean).end;
        let keywords: Vec<Range<usize>> = (parts.iter().zip(["f", "h"]))
            .filter_map(|(part, name)| {
                part.split_once('=').map(|(word, _)| word).filter(|word| word.trim() == name)
            })
            .map(|word| range_of(word, &source.clean))
            .collect();
        keywords.into_iter().for_each(|word| source.blank(word.start..word.end + 1));
        keep_only(source, kept);
        Ok(())
    }

    /// Magma's `[GF(13) | 2, 5]` and `GF(13)!2`, and Sage's `GF(13)(2)`.
    fn coercions(&mut self, source: &mut Source) -> Result<()> {
        let places: Vec<usize> = places_of("GF", &source.clean).take(MOST_MENTIONS).collect();
        for place in places {
            let text = &source.clean[place..];
            let Some(end) = text.strip_prefix("GF").and_then(closing).map(|close| close + "GF)".len()) else {
                continue;
            };
            let rest = text[end..].trim_start();
            if rest.starts_with(['|', '!', '(']) {
                let sign = usize::from(!rest.starts_with('('));
                let len = text.len() - rest.len() + sign;
                self.field_at(source, &text[..end])?;
                source.blank(place..place + len);
            }
        }
        Ok(())
    }

    /// PARI's `[2, 5]*Mod(1, 13)` and `Mod(1, 13)*[2, 5]`.
    fn residue_factor(&mut self, source: &mut Source) -> Result<()> {
        let text = body(source);
        let Some((star, _)) = outside(text).find(|&(_, c)| c == '*') else { return Ok(()) };
        let factors = [text[..star].trim(), text[star + 1..].trim()];
        let found = [0, 1].into_iter().find_map(|side| {
            let list = Some(factors[side]).filter(|list| list.starts_with('[') && inside(list).is_some())?;
            let ("Mod", Some(parts)) = as_call(factors[1 - side])? else { return None };
            let ["1", prime] = arguments(parts)[..] else { return None };
            Some((range_of(list, &source.clean), FieldText::of_characteristic(prime)))
        });
        if let Some((list, field)) = found {
            self.mention(source, list.end, field)?;
            keep_only(source, list);
        }
        Ok(())
    }
}

/// The `.order()` after a constructor.
fn drop_method(source: &mut Source) {
    const COUNTS: [&str; 4] = [".order()", ".cardinality()", ".count_points()", ".frobenius_polynomial()"];
    if let Some(curve) = COUNTS.iter().find_map(|method| body(source).strip_suffix(method)) {
        keep_only(source, range_of(curve, &source.clean));
    }
}

fn is_constructor(text: &str) -> bool {
    as_call(text).is_some_and(|(name, _)| HYPERELLIPTIC.contains(&name) || ELLIPTIC.contains(&name))
}

/// A name that is not that of a field of some size, as `F_13` and `F_p` are.
fn is_symbol(text: &str) -> bool {
    is_name(text) && FieldText::parse(text).is_ok_and(|field| field == FieldText::default())
}

fn keep_only(source: &mut Source, range: Range<usize>) {
    source.blank(range.end..source.clean.len());
    source.blank(0..range.start);
}

/// The clause that starts with a keyword, with any brackets round it; and its text after the keyword.
/// It ends at its own bracket, at an equals sign, or with the text.
fn clause_at<'a>(text: &'a str, place: usize, keyword: &str) -> (Range<usize>, &'a str) {
    let mut start = place;
    let mut end = None;
    while let Some(before) = text[..start].trim_end().strip_suffix('(').filter(|_| place - start < 16)
        && let Some(close) = closing(&text[before.len()..]).map(|close| before.len() + close)
        && end.as_ref().is_none_or(|&(_, last): &(usize, usize)| text[last..close].trim().is_empty())
    {
        start = before.len();
        end = Some((end.map_or(close, |(first, _)| first), close + 1));
    }
    let after = place + keyword.len();
    let (content_end, end) = end.unwrap_or_else(|| {
        let sign = outside(&text[after..]).find(|&(_, c)| c == '=');
        let end = sign.map_or(text.len(), |(offset, _)| after + offset);
        (end, end)
    });
    (start..end, text[after..content_end].trim_end_matches([' ', ';', '.', ',']))
}

/// A prime, a residue or a generator; the 1 that stands for the rationals says nothing.
fn domain_of_ellinit(text: &str) -> Result<FieldText> {
    match as_call(text) {
        _ if text == "1" => Ok(FieldText::default()),
        Some((generator, None)) => {
            Ok(FieldText { generator: Some(generator.into()), ..FieldText::default() })
        }
        Some(("ffgen", _)) => FieldText::parse(text),
        Some(("Mod", Some(parts))) => {
            FieldText::of_characteristic(arguments(parts).pop().unwrap_or_default())
        }
        _ => FieldText::of_characteristic(text),
    }
}
