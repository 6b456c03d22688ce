//! The flags that add hooks are LLVM's, and may change. So each run first counts a program whose accesses are known.

use std::fs;
use std::process::Stdio;

use anyhow::{Result, ensure};
use aram::profile::Profile;
use aram::{Counting, Profiling, Ram};

use super::build::Build;
use super::collect::collect;
use super::symbols::Workspace;

const PROBE: &str = include_str!("probe.rs");
const MANIFEST: &str =
    "[package]\nname = \"aram-probe\"\nversion = \"0.0.0\"\nedition = \"2024\"\n[workspace]\n";

/// The path and the text of each file of that program.
pub const PROBE_SOURCES: &[(&str, &str)] = &[("probe/Cargo.toml", MANIFEST), ("probe/src/main.rs", PROBE)];

/// Builds it as the project will be built, with the user's flags, linker and runner.
pub fn check(build: &Build) -> Result<()> {
    let (root, log) = (build.folder.join("probe"), tempfile::NamedTempFile::new()?);
    let mut cargo = build.cargo("run".as_ref());
    cargo.arg("-q").arg("--manifest-path").arg(root.join("Cargo.toml"));
    cargo.stdin(Stdio::null()).stdout(log.reopen()?).stderr(log.reopen()?);
    let memory = Profiling::new(Counting::new(Ram::default()));
    let run = collect(cargo, &Workspace::of_package(root), &memory, false)?;
    if !run.status.success() {
        eprint!("{}", String::from_utf8_lossy(&fs::read(log.path())?));
    }
    ensure!(
        run.status.success(),
        "a trial program with hooks does not build or run with {}",
        build.toolchain
    );
    let wrong = miscounts(&memory.profile());
    ensure!(
        wrong.is_empty(),
        "the hooks miscount with {} and these flags: {}",
        build.toolchain,
        wrong.join("; ")
    );
    Ok(())
}

fn miscounts(profile: &Profile) -> Vec<String> {
    let known =
        (1..).zip(PROBE.lines()).filter_map(|(number, line)| Some((number, line.split_once("; // ")?)));
    let wrong = known.filter_map(|(number, (code, expected))| {
        let entry = profile.lines().iter().find(|entry| entry.name == format!("src/main.rs:{number}"));
        let found = entry.map_or("0 0".into(), |entry| format!("{} {}", entry.reads, entry.writes));
        (found != expected)
            .then(|| format!("`{}` reads and writes {found} words, not {expected}", code.trim()))
    });
    wrong.collect()
}

// So that it is checked and linted.
#[cfg(test)]
#[path = "probe.rs"]
mod probe;
