//! Numbers as people spell them.

use std::fmt;

use anyhow::{Result, anyhow, bail, ensure};
use serde_json::{Value, json};

use crate::{Separator, quoted};

const LONGEST_NUMBER: usize = 1000;
const GROUP_SPACES: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// A number as written: whole numbers stay exact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// A whole number.
    Integer(i128),
    /// Any other number.
    Real(f64),
}

impl Number {
    /// Infinities and NaN become text, since JSON has no such numbers.
    pub fn json(self) -> Value {
        match self {
            Self::Integer(value) => json!(value),
            Self::Real(value) if value.is_finite() => json!(value),
            other => json!(other.to_string()),
        }
    }

    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Integer(value) => Self::Integer(-value),
            Self::Real(value) => Self::Real(-value),
        }
    }

    /// The nearest `f64`.
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Integer(value) => value as f64,
            Self::Real(value) => value,
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => write!(f, "{value}"),
            Self::Real(value) => write!(f, "{value:?}"),
        }
    }
}

/// What stands between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DecimalMark {
    /// As in `1.5`
    #[value(help = None)]
    Point,
    /// As in `1,5`
    #[value(help = None)]
    Comma,
}

impl DecimalMark {
    /// The mark that is likely in a table with this `separator`.
    pub fn usual_with(separator: Separator) -> Self {
        if separator == Separator::Character(';') { Self::Comma } else { Self::Point }
    }

    /// `text` as Rust spells a float, with all its digits, if it is a number under this mark.
    pub fn respell(self, text: &str) -> Option<String> {
        without_groups(text, self).filter(|text| text.parse::<f64>().is_ok())
    }

    /// The mark itself, and the other sign, which then groups thousands.
    pub fn signs(self) -> (char, char) {
        match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        }
    }

    /// The mark under which alone `text` is a number, if there is one.
    pub fn shown_by(text: &str) -> Option<Self> {
        match (parse(text, Self::Point), parse(text, Self::Comma)) {
            (Some(_), None) => Some(Self::Point),
            (None, Some(_)) => Some(Self::Comma),
            _ => None,
        }
    }
}

/// Whether `text` is a number under either mark.
pub fn is_number(text: &str) -> bool {
    parse(text, DecimalMark::Point).or_else(|| parse(text, DecimalMark::Comma)).is_some()
}

/// Reads the numbers of one file, all under the same decimal mark.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    /// What the user or the file has shown so far.
    mark: Option<DecimalMark>,
    /// What the format makes likely: it settles `1.234` or `1,234` in favour of a fraction.
    usual: DecimalMark,
}

impl Spelling {
    pub fn new(mark: Option<DecimalMark>, usual: DecimalMark) -> Self {
        Self { mark, usual }
    }

    /// For formats that prescribe a decimal point.
    pub fn standard(mark: Option<DecimalMark>) -> Self {
        Self::new(mark, DecimalMark::Point)
    }

    /// Reads `text`, which the file should hold as `what`.
    #[inline]
    pub fn number(&mut self, text: &str, what: &str) -> Result<Number> {
        text.parse::<i64>()
            .map_or_else(|_| self.any_number(text, what), |integer| Ok(Number::Integer(integer.into())))
    }

    fn any_number(&mut self, text: &str, what: &str) -> Result<Number> {
        let mark = match self.mark.or_else(|| DecimalMark::shown_by(text)) {
            Some(mark) => *self.mark.insert(mark),
            None if text.contains(self.usual.signs().0) && is_number(text) => *self.mark.insert(self.usual),
            None if text.contains(self.usual.signs().1) && is_number(text) => bail!(
                "{} could be a fraction or thousands: say which with --decimal point or --decimal comma",
                quoted(text)
            ),
            None => self.usual,
        };
        let number = parse(text, mark).ok_or_else(|| match is_number(text) {
            true => anyhow!(
                "expected {what} with `{}` as its decimal mark, but found {}",
                mark.signs().0,
                quoted(text)
            ),
            false => anyhow!("expected {what}, but found {}", quoted(text)),
        })?;
        let overflowed = number.to_f64().is_infinite() && text.contains(|c: char| c.is_ascii_digit());
        ensure!(!overflowed, "{} is too large for a 64-bit float", quoted(text));
        Ok(number)
    }
}

fn parse(text: &str, mark: DecimalMark) -> Option<Number> {
    let plain =
        |text: &str| text.parse().map(Number::Integer).or_else(|_| text.parse().map(Number::Real)).ok();
    if mark == DecimalMark::Point
        && let Some(number) = plain(text)
    {
        return Some(number);
    }
    plain(&without_groups(text, mark)?)
}

/// `text` with a point for its decimal mark, ASCII's minus and no groups of thousands, unless those are wrong.
fn without_groups(text: &str, mark: DecimalMark) -> Option<String> {
    let (decimal, grouping) = mark.signs();
    if text.len() > LONGEST_NUMBER {
        return None;
    }
    let mut text = text.replace('−', "-");
    // Fortran's exponent. Without a mark or a sign, `1d5` is more likely a name.
    if text.contains(decimal) || text.contains("D+") || text.contains("D-") {
        text = text.replacen(['D', 'd'], "e", 1);
    }
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(&text);
    let (whole, fraction) = unsigned.split_at(unsigned.find(decimal).unwrap_or(unsigned.len()));
    let groups: Vec<&str> = whole.split(|c| c == grouping || GROUP_SPACES.contains(&c)).collect();
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let well_grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups.iter().all(|group| digits(group))
        && groups[1..].iter().all(|group| group.len() == 3);
    if groups.len() > 1 && !well_grouped {
        return None;
    }
    let sign = &text[..text.len() - unsigned.len()];
    Some([sign, &groups.concat(), &fraction.replacen(decimal, ".", 1)].concat())
}

/// Reads a count or an id in a header or an arc.
#[inline]
pub fn whole(text: Option<&str>, what: &str) -> Result<usize> {
    let text = text.ok_or_else(|| anyhow!("expected {what}, but the line ends"))?;
    text.parse().map_err(|_| match text.bytes().all(|byte| byte.is_ascii_digit()) && !text.is_empty() {
        true => anyhow!("{} is too large for {what}", quoted(text)),
        false => anyhow!("expected {what}, but found {}", quoted(text)),
    })
}

/// The words of a line.
#[inline]
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    let (ascii, other) = if text.is_ascii() { (text, "") } else { ("", text) };
    ascii.split_ascii_whitespace().chain(other.split_whitespace())
}

/// Refuses whatever follows the last expected word of a line.
pub fn end_of_line<'a>(mut words: impl Iterator<Item = &'a str>) -> Result<()> {
    match words.next() {
        Some(word) if !word.starts_with(['#', '%']) => {
            bail!("expected the line to end, but found {}", quoted(word))
        }
        _ => Ok(()),
    }
}
