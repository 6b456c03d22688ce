//! The parts of error messages that the readers share with the command.

use aram::__report::printable;

/// A mistake on the command line, as opposed to one in the input.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct UsageError(String);

/// A [`UsageError`], which ends the command with status 2.
pub fn usage(message: impl ToString) -> anyhow::Error {
    UsageError(message.to_string()).into()
}

/// The start of `text` in quotes, for an error message.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((cut, _)) => format!("`{}…`", printable(&text[..cut])),
        None => format!("`{}`", printable(text)),
    }
}
