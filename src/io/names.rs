//! What each name in a text stands for, and where one name ends and the next begins.

use super::source::Source;
use super::syntax::{Placed, Token};
use crate::error::{ErrorKind, Result};

const MOST_NAME_BYTES: usize = 64;
/// More distinct names than this cannot all have a role.
const MOST_NAMES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    X,
    Y,
    Parameter,
    Generator,
    BaseGenerator,
}

/// The names that have a role, and the roles that the next new names may take.
#[derive(Clone, Debug, Default)]
pub struct Names {
    known: Vec<(String, Role)>,
    open: Vec<Role>,
}

impl Role {
    fn usual_names(self) -> &'static [&'static str] {
        match self {
            Self::X => &["x", "X"],
            Self::Y => &["y", "Y"],
            Self::Parameter => &["t", "T"],
            Self::Generator => &["a"],
            Self::BaseGenerator => &["b"],
        }
    }
}

impl Names {
    /// Gives a role its name, or leaves it to the first new name.
    fn with(mut self, role: Role, name: Option<&str>) -> Self {
        match name {
            Some(name) => self.known.push((name.into(), role)),
            None => self.open.push(role),
        }
        self
    }

    pub fn with_generator(self, name: Option<&str>) -> Self {
        self.with(Role::Generator, name)
    }

    pub fn with_base_generator(self, name: Option<&str>) -> Self {
        self.with(Role::BaseGenerator, name)
    }

    pub fn with_parameter(self, name: Option<&str>) -> Self {
        self.with(Role::Parameter, name)
    }

    /// For a modulus: its variable takes the role of `x`.
    pub(super) fn with_variable(self) -> Self {
        self.with(Role::X, None)
    }

    pub(super) fn with_coordinates(self) -> Self {
        [Role::X, Role::Y].into_iter().fold(self, |names, role| {
            role.usual_names().iter().fold(names, |names, name| names.with(role, Some(name)))
        })
    }

    pub(super) fn name(&self, role: Role) -> Option<&str> {
        self.known.iter().find(|known| known.1 == role).map(|known| known.0.as_str())
    }

    /// The name of the field's generator: the one in use, or one that is free.
    pub fn generator(&self) -> &str {
        let free = ["a", "z", "w"].into_iter().find(|name| self.role(name).is_none());
        self.name(Role::Generator).or(free).unwrap_or("g")
    }

    pub fn has_generator(&self) -> bool {
        self.name(Role::Generator).is_some()
    }

    pub fn parameter(&self) -> Option<&str> {
        self.name(Role::Parameter)
    }

    pub(super) fn role(&self, name: &str) -> Option<Role> {
        self.known.iter().find(|known| known.0 == name).map(|known| known.1)
    }

    /// Replaces each word by the names that it is made of, giving open roles to new names.
    pub(super) fn resolve<'a>(&mut self, source: &Source, tokens: &[Placed<'a>]) -> Result<Vec<Placed<'a>>> {
        let mut words: Vec<(&str, usize)> = Vec::new();
        for &(token, place) in tokens {
            if let Token::Word(word) = token
                && !words.iter().any(|seen| seen.0 == word)
            {
                if word.len() > MOST_NAME_BYTES || words.len() > 8 * MOST_NAMES {
                    return Err(source.error(
                        ErrorKind::Parse,
                        place,
                        "this is no name of a variable or a generator",
                    ));
                }
                words.push((word, place));
            }
        }
        words.sort_by_key(|word| word.0.len());
        let mut new = self.new_names(source, &words)?;
        self.give_roles(source, &mut new)?;
        let names: Vec<&str> = self.known.iter().map(|known| known.0.as_str()).collect();
        let mut resolved = Vec::with_capacity(tokens.len());
        for &(token, place) in tokens {
            match token {
                Token::Word(word) => match self.role(word) {
                    Some(role) => resolved.push((Token::Name(role), place)),
                    None => {
                        let parts =
                            split(word, &names, "").ok_or_else(|| self.unknown(source, word, place))?;
                        resolved.extend(
                            parts.iter().filter_map(|name| Some((Token::Name(self.role(name)?), place))),
                        );
                    }
                },
                token => resolved.push((token, place)),
            }
        }
        Ok(resolved)
    }

    /// The names without a role yet. `ax` is `a x`, and `alphax` is `alpha x`.
    fn new_names(&self, source: &Source, words: &[(&str, usize)]) -> Result<Vec<(String, usize)>> {
        let usual = self.open.iter().flat_map(|role| role.usual_names()).copied();
        let mut pool: Vec<&str> = self.known.iter().map(|known| known.0.as_str()).chain(usual).collect();
        let mut new: Vec<(String, usize)> = Vec::new();
        for &(word, place) in words {
            if split(word, &pool, "").is_none() {
                let coordinates: &[char] =
                    if self.name(Role::Y).is_some() { &['x', 'y', 'X', 'Y'] } else { &[] };
                let stem = word.trim_end_matches(coordinates);
                let greek = ["xi", "pi", "mu", "nu"].contains(&stem);
                let holds_a_name = stem.chars().count() == 2
                    && pool.iter().any(|name| stem.contains(name))
                    && !stem.ends_with(char::is_numeric);
                if stem.is_empty()
                    || !greek && (stem.starts_with(coordinates) || holds_a_name)
                    || pool.len() > MOST_NAMES
                {
                    let message = format!(
                        "'{word}' may be one name, a product or a power; write * or ^ in it, or choose another name"
                    );
                    return Err(source.error(ErrorKind::Parse, place, &message));
                }
                pool.push(stem);
            }
            for name in split(word, &pool, "").unwrap_or_default() {
                if self.role(name).is_none() && !new.iter().any(|seen| seen.0 == name) {
                    new.push((name.into(), place));
                }
            }
        }
        Ok(new)
    }

    fn give_roles(&mut self, source: &Source, new: &mut Vec<(String, usize)>) -> Result<()> {
        for role in self.open.clone() {
            if let Some(index) = new.iter().position(|name| role.usual_names().contains(&name.0.as_str())) {
                self.close(role, new.remove(index).0);
            }
        }
        let wanted =
            [Role::Parameter, Role::X, Role::Generator].into_iter().find(|role| self.open.contains(role));
        match (&new[..], wanted) {
            ([], _) => return Ok(()),
            // An unnamed generator does not take the name t, which is more likely a forgotten value.
            ([(name, _)], Some(role))
                if role != Role::Generator || !Role::Parameter.usual_names().contains(&name.as_str()) =>
            {
                self.close(role, name.clone());
                return Ok(());
            }
            ([(name, _)], None)
                if self.role(&name.to_lowercase()) == Some(Role::Generator)
                    && !source.clean.contains(&name.to_lowercase()) =>
            {
                self.known.push((name.clone(), Role::Generator));
                return Ok(());
            }
            _ => {}
        }
        let (name, place) = &new[new.len() - 1];
        if new.len() == 2 && self.open.contains(&Role::Parameter) && self.open.contains(&Role::Generator) {
            let message = format!(
                "either of '{}' and '{name}' may be the parameter; call it t, or give the modulus",
                new[0].0
            );
            return Err(source.error(ErrorKind::Parse, *place, &message));
        }
        Err(self.unknown(source, name, *place))
    }

    fn close(&mut self, role: Role, name: String) {
        self.open.retain(|&open| open != role);
        self.known.push((name, role));
    }

    fn unknown(&self, source: &Source, name: &str, place: usize) -> crate::Error {
        let mut message = format!("unknown name '{name}'");
        if let Some(generator) = self.name(Role::Generator) {
            message += &format!(" (the field's generator is '{generator}')");
        }
        if self.name(Role::Y).is_some() && self.parameter().is_none() {
            message += "; if it is the parameter, give its value with --at or \"at\", and if the generator, write the modulus in it";
        }
        source.error(ErrorKind::Parse, place, &message)
    }
}

/// The word as a product of names, none twice in a row: `aa` is more likely one name than `a^2`.
fn split<'a>(word: &str, names: &[&'a str], previous: &str) -> Option<Vec<&'a str>> {
    if let Some(&whole) = names.iter().find(|&&name| name == word && name != previous) {
        return Some(vec![whole]);
    }
    let longest = names
        .iter()
        .filter(|&&name| name != previous && word.starts_with(name))
        .max_by_key(|name| name.len())?;
    Some([vec![*longest], split(&word[longest.len()..], names, longest)?].concat())
}
