//! What separates the cells of a row.

use std::fmt;
use std::str::FromStr;

/// What separates the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    /// One character.
    Character(char),
    /// Any run of white space.
    Spaces,
}

const NAMES: [(&str, Separator); 5] = [
    ("spaces", Separator::Spaces),
    ("tab", Separator::Character('\t')),
    ("comma", Separator::Character(',')),
    ("semicolon", Separator::Character(';')),
    ("bar", Separator::Character('|')),
];

impl fmt::Display for Separator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (NAMES.iter().find(|(_, named)| named == self), self) {
            (None, Self::Character(character)) => write!(f, "{character}"),
            (found, _) => f.write_str(found.map_or("", |(name, _)| name)),
        }
    }
}

impl FromStr for Separator {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let named = NAMES.iter().find(|(name, _)| *name == text).map(|&(_, separator)| separator);
        let single = text.parse().ok().filter(|&character| character != '"').map(Self::Character);
        named.or(single).ok_or("expected one character, or spaces, tab, comma, semicolon or bar")
    }
}
