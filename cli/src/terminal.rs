//! What goes to a terminal: progress, and users' text made harmless.

use std::cell::RefCell;
use std::io::Read;

pub use aram::__report::printable;
pub use aram_input::quoted;
use indicatif::{ProgressBar, ProgressStyle};

pub fn warn(warning: impl std::fmt::Display) {
    eprintln!("warning: {}", printable(&warning.to_string()));
}

/// A bar on standard error. It is drawn only on a terminal, and cleared when dropped.
pub fn progress_bar(message: &str, total: Option<u64>, figures: &str) -> ProgressBar {
    let bar = if total.is_some() { "{wide_bar} " } else { "" };
    let style =
        ProgressStyle::with_template(&format!("{{msg}} {bar}{figures}")).expect("the template is valid");
    let bar = total.map_or_else(ProgressBar::no_length, ProgressBar::new);
    bar.with_style(style).with_message(printable(message).into_owned())
}

/// Shows how many bytes of the input `name` have been read from `source`.
pub fn show_reading<R: Read>(name: &str, size: Option<u64>, source: R) -> impl Read + use<R> {
    progress_bar(&format!("reading {name}"), size, "{bytes}").wrap_read(source)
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
