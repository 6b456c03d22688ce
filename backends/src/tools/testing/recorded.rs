//! Costs that a test keeps in a text file beside it.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::panic::Location;
use std::path::{Path, PathBuf};

use crate::profile::{Entry, Profile};

const FIGURES: [&str; 5] = ["reads", "writes", "page_reads", "page_writes", "erases"];
const TOTAL: &str = "total";
const SHOWN_LINES: usize = 8;

type Rows = BTreeMap<String, [u64; 5]>;

fn rows_of(profile: &Profile) -> Rows {
    let figures = |it: &Entry| [it.reads, it.writes, it.page_reads, it.page_writes, it.erases];
    // A dependency's path starts wherever this machine keeps it.
    let short = |name: &str| {
        let parts: Vec<_> = name.split(['/', '\\']).collect();
        let start = parts.iter().rposition(|&part| part == "src").filter(|_| Path::new(name).is_absolute());
        parts[start.map_or(0, |at| at.saturating_sub(1))..].join("/")
    };
    profile
        .lines()
        .iter()
        .map(|line| (short(&line.name), figures(line)))
        .chain([(TOTAL.into(), figures(profile.sum()))])
        .collect()
}

fn encode(rows: &Rows) -> String {
    let heading =
        format!("# To update this file, run its test with ARAM_RECORD=1.\n# {} line\n", FIGURES.join(" "));
    rows.iter().fold(heading, |text, (name, figures)| {
        text + &figures.map(|figure| format!("{figure} ")).concat() + name + "\n"
    })
}

fn decode(text: &str) -> Option<Rows> {
    let row = |line: &str| {
        let cells: Vec<_> = line.splitn(FIGURES.len() + 1, ' ').collect();
        let (name, figures) = cells.split_last()?;
        Some((
            name.to_string(),
            figures.iter().map(|cell| cell.parse().ok()).collect::<Option<Vec<_>>>()?.try_into().ok()?,
        ))
    };
    text.lines().filter(|line| !line.starts_with('#') && !line.is_empty()).map(row).collect()
}

/// The compiler names a source file from the root of its workspace, and a test runs in its package.
fn beside(source: &str, name: &str) -> PathBuf {
    let directory = std::env::current_dir().unwrap_or_default();
    let found = directory.ancestors().map(|root| root.join(source)).find(|path| path.is_file());
    found.unwrap_or_else(|| source.into()).with_extension(format!("{name}.costs"))
}

/// What has risen by more than `percent`, if anything has.
fn rise(old: &Rows, new: &Rows, percent: u32) -> Option<String> {
    let before = |name: &str, figure: usize| old.get(name).map_or(0, |figures| figures[figure]);
    let has_risen = |&figure: &usize| {
        100 * u128::from(new[TOTAL][figure]) > (100 + u128::from(percent)) * u128::from(before(TOTAL, figure))
    };
    let mut text = String::new();
    for figure in (0..FIGURES.len()).filter(has_risen) {
        let rows = new.iter().map(|(name, figures)| (figures[figure], before(name, figure), name));
        let mut risen: Vec<_> = rows.filter(|(now, then, name)| now > then && *name != TOTAL).collect();
        risen.sort_by_key(|&(now, then, _)| std::cmp::Reverse(now - then));
        writeln!(text, "{} rose from {} to {}", FIGURES[figure], before(TOTAL, figure), new[TOTAL][figure])
            .ok()?;
        for (now, then, name) in risen.into_iter().take(SHOWN_LINES) {
            writeln!(text, "{then:>12} -> {now:<12} {name}").ok()?;
        }
    }
    (!text.is_empty()).then_some(text)
}

#[track_caller]
pub fn check(profile: &Profile, name: &str, percent: u32) {
    let (path, rows) = (beside(Location::caller().file(), name), rows_of(profile));
    let (file, advice) = (path.display(), "To record today's costs, run the test with ARAM_RECORD=1");
    if std::env::var_os("ARAM_RECORD").is_some_and(|value| !value.is_empty() && value != "0") {
        return fs::write(&path, encode(&rows))
            .unwrap_or_else(|cause| panic!("cannot write {file}: {cause}"));
    }
    let recorded = fs::read_to_string(&path).map_err(|cause| cause.to_string());
    match recorded.and_then(|text| {
        decode(&text).filter(|rows| rows.contains_key(TOTAL)).ok_or("it is malformed".into())
    }) {
        Err(cause) => panic!("cannot read {file}: {cause}. {advice}"),
        Ok(recorded) => {
            if let Some(rise) = rise(&recorded, &rows, percent) {
                panic!("over budget: more than {percent}% above {file}\n{rise}{advice}");
            }
        }
    }
}
