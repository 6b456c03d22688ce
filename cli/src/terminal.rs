//! What goes to a terminal: progress, and users' text made harmless.

use std::{borrow::Cow, cell::RefCell};

use indicatif::{ProgressBar, ProgressStyle};

/// `text` with control and direction-changing characters escaped, so that it stays text.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(is_unsafe) {
        return text.into();
    }
    text.chars().map(|c| if is_unsafe(c) { c.escape_default().collect() } else { c.to_string() }).collect()
}

/// The start of `text` in quotes, for an error message.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((cut, _)) => format!("`{}…`", printable(&text[..cut])),
        None => format!("`{}`", printable(text)),
    }
}

/// A bar on standard error. It is drawn only on a terminal, and cleared when dropped.
pub fn progress_bar(message: &str, total: Option<u64>, figures: &str) -> ProgressBar {
    let bar = if total.is_some() { "{wide_bar} " } else { "" };
    let style =
        ProgressStyle::with_template(&format!("{{msg}} {bar}{figures}")).expect("the template is valid");
    let bar = total.map_or_else(ProgressBar::no_length, ProgressBar::new);
    bar.with_style(style).with_message(printable(message).into_owned())
}

thread_local! {
    static COMPUTATION: RefCell<Option<ProgressBar>> = const { RefCell::new(None) };
}

/// Shows how far the running algorithm has come.
#[cold]
pub fn show_progress(done: u64, total: u64) {
    COMPUTATION.with_borrow_mut(|bar| {
        let bar =
            bar.get_or_insert_with(|| progress_bar("computing", Some(total), "{percent}% ({eta} left)"));
        if bar.length() != Some(total) {
            bar.set_length(total);
        }
        bar.set_position(done);
    });
}

pub fn clear_progress() {
    COMPUTATION.take();
}
