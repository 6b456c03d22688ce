//! `aram info` and `aram verify`: what one of our files holds, and whether it is whole.

use std::path::PathBuf;

use anyhow::{Result, bail};
use aram::StoredInfo;
use aram::profile::Profile;
use aram::store::Snapshot;
use aram::trace::Reader;
use serde_json::{Value, json};

use crate::input::OwnFormat;
use crate::report::outcomes::inline;
use crate::report::{Cell, Grid};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A store, a stored array or a trace
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    /// Describes the file. Of a store it reads every page only if it is to `verify` it.
    fn examine(&self, verify: bool) -> Result<Value> {
        Ok(match OwnFormat::of(&self.file)? {
            Some(OwnFormat::Store) => {
                let store = Snapshot::open(&self.file)?;
                if verify {
                    store.verify()?;
                }
                let entries = store.list().into_iter().map(
                    |it| json!({"name": it.name, "layout": it.layout, "lengths": it.lens, "bytes": it.bytes}),
                );
                json!({"kind": "store", "entries": entries.collect::<Value>()})
            }
            Some(OwnFormat::Array) => {
                let StoredInfo { layout, len, element_bytes, .. } = StoredInfo::read(&self.file)?;
                json!({"kind": "stored array", "layout": layout, "length": len, "element_bytes": element_bytes})
            }
            Some(OwnFormat::Trace) => {
                let profile = Profile::of_trace(Reader::open(&self.file)?)?;
                let (model, totals) = (profile.model(), profile.totals());
                json!({"kind": "trace", "small_memory": model.small_words(), "omega": model.omega(), "reads": totals.reads, "writes": totals.writes})
            }
            None => bail!(
                "{} is no store, stored array or trace, or its first bytes are damaged",
                self.file.display()
            ),
        })
    }
}

pub fn info(args: &Args) -> Result<()> {
    let mut found = args.examine(false)?;
    if args.json {
        return super::print(&format!("{found:#}"));
    }
    let mut grid = Grid::new(&["name", "holds", "lengths", "bytes"]);
    let entries = found.as_object_mut().and_then(|object| object.shift_remove("entries"));
    for entry in entries.iter().filter_map(Value::as_array).flatten() {
        let text = |key: &str| Cell::text(entry[key].as_str().unwrap_or_default());
        grid.rows.push(vec![
            text("name"),
            text("layout"),
            Cell::text(&entry["lengths"]),
            Cell::count(entry["bytes"].as_u64().unwrap_or(0)),
        ]);
    }
    let table = entries.map_or(String::new(), |_| format!("\n\n{grid}"));
    super::print(&(crate::terminal::printable(&inline(&found)).into_owned() + table.trim_end()))
}

pub fn verify(args: &Args) -> Result<()> {
    let kind = args.examine(true)?["kind"].take();
    let has_checksums = kind != "stored array";
    super::print(&match (args.json, has_checksums) {
        (true, _) => format!("{:#}", json!({"kind": kind, "contents_checked": has_checksums})),
        (false, true) => "intact".into(),
        (false, false) => {
            "its header and its size are right; a plain stored array has no checksums for its elements".into()
        }
    })
}
