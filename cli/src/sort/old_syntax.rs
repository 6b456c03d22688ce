//! Arguments of GNU sort that the parser cannot read, rewritten as it can: `+1 -2`, `-y` and `-t=`.

use std::ffi::OsString;
use std::path::Path;

use super::key::{LETTERS, count};

/// The short flags that take a value.
const VALUED: [char; 6] = ['k', 'o', 'S', 't', 'T', 'y'];

/// Rewrites the words after `aram sort`.
pub fn modernise(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let command = <super::Args as clap::Args>::augment_args(clap::Command::new("sort"));
    let takes_next = |long: &str| {
        let valued = command
            .get_arguments()
            .filter(|flag| flag.get_action().takes_values() && !flag.is_require_equals_set());
        valued.filter_map(clap::Arg::get_long).any(|name| name.starts_with(long))
    };
    let (mut words, mut modern) = (words.peekable(), Vec::new());
    while let Some(word) = words.next() {
        let text = word.to_str().unwrap_or_default();
        let next = words.peek().and_then(|next| next.to_str()).unwrap_or_default();
        let end = next.strip_prefix('-').filter(|end| end.starts_with(|first: char| first.is_ascii_digit()));
        // The first flag that takes a value, and what follows it in the word.
        let valued = text.strip_prefix('-').and_then(|flags| Some(&flags[flags.find(VALUED)?..]));
        if let Some(key) = text
            .strip_prefix('+')
            .and_then(|start| key_between(start, end))
            .filter(|_| end.is_some() || !Path::new(text).exists())
        {
            let has_end = end.is_some();
            modern.push(key.into());
            words.next_if(|_| has_end);
        } else if let Some(long) = text.strip_prefix("--") {
            let kept = if long.is_empty() { usize::MAX } else { takes_next(long).into() };
            modern.push(word);
            modern.extend(words.by_ref().take(kept));
        } else if let Some(size) = text.strip_prefix("-y") {
            // It gave a size of memory on Solaris, and means nothing to GNU sort.
            words.next_if(|next| size.is_empty() && next.as_encoded_bytes().iter().all(u8::is_ascii_digit));
        } else if valued == Some("t=") {
            modern.extend([text.trim_end_matches('=').into(), "=".into()]);
        } else {
            let has_value = valued.is_some_and(|flag| flag.len() == 1);
            modern.push(word);
            modern.extend(words.next_if(|_| has_value));
        }
    }
    modern
}

/// The `-k` for positions that count fields and characters from 0, and whose end is not in the key.
fn key_between(start: &str, end: Option<&str>) -> Option<String> {
    let (field, character, letters) =
        position(start).filter(|(.., letters)| letters.chars().all(|letter| LETTERS.contains(letter)))?;
    let start = format!("-k{}.{}{letters}", field.saturating_add(1), character.saturating_add(1));
    Some(match end.map(position) {
        None => start,
        Some(end) => match end? {
            (field, 0, letters) => format!("{start},{}{letters}", field.max(1)),
            (field, character, letters) => {
                format!("{start},{}.{character}{letters}", field.saturating_add(1))
            }
        },
    })
}

fn position(text: &str) -> Option<(usize, usize, &str)> {
    let (field, rest) = count(text)?;
    let (character, letters) = rest.strip_prefix('.').map_or(Some((0, rest)), count)?;
    Some((field, character, letters))
}
