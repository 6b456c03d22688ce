//! Mapped files: what persists, what is refused, and what a kill leaves behind.

#![cfg(unix)]

#[path = "../support/mod.rs"]
mod support;

mod copies;
mod crashes;
mod fixture;
mod limits;
mod operations;
mod salvage;
mod store;
mod stored;

use std::{
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use aram::{Mmap, Model};

fn memory() -> Mmap {
    Mmap::temporary(Model::default()).unwrap()
}

/// A directory on the disk that the build uses, since the temporary one may be in RAM.
fn directory() -> tempfile::TempDir {
    tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap()
}

/// Runs the test of this name again in a child, after the shell command `set_up`.
fn child(test: &str, set_up: &str, path: &Path) -> Command {
    let mut command = Command::new("sh");
    command
        .args(["-c", &format!("{set_up}; exec \"$0\" --exact {test} --nocapture")])
        .arg(std::env::current_exe().unwrap());
    command.env("ARAM_TEST_CHILD", path).stdout(Stdio::piped());
    command
}

/// The path that the parent passed, if this process is such a child.
fn path_from_parent() -> Option<PathBuf> {
    std::env::var_os("ARAM_TEST_CHILD").map(PathBuf::from)
}

/// Runs `test` again in a child, and asserts that it ran and passed.
fn passes_in_child(test: &str, set_up: &str) {
    let output = child(test, set_up, directory().path()).output().unwrap();
    assert!(
        output.status.success() && String::from_utf8_lossy(&output.stdout).contains("1 passed"),
        "{output:?}"
    );
}
