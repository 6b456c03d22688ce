//! Matrix Market coordinate files: entry (i, j) is an arc from i to j.

use anyhow::{Result, anyhow, bail, ensure};

use super::{Announced, ArcList};
use crate::{
    input::{
        Lines, Number, ReadOptions,
        spelling::{Spelling, end_of_line, whole},
    },
    terminal::quoted,
};

#[derive(Clone, Copy)]
struct Banner {
    weighted: bool,
    symmetric: bool,
}

fn banner_words(text: &str) -> Option<String> {
    let lower = text.to_ascii_lowercase();
    let (marks, words) = lower.split_once("matrixmarket")?;
    marks.trim_end().ends_with('%').then(|| words.to_owned())
}

pub fn is_banner(text: &str) -> bool {
    banner_words(text).is_some()
}

fn parse_banner(words: &str) -> Result<Banner> {
    let ["matrix", "coordinate", field, symmetry] = words.split_whitespace().collect::<Vec<_>>()[..] else {
        bail!(
            "expected `matrix coordinate FIELD SYMMETRY` in the banner, but found {}",
            quoted(words.trim())
        );
    };
    let weighted = match field {
        "real" | "double" | "integer" => true,
        "pattern" => false,
        other => bail!("expected `real`, `integer` or `pattern` entries, but found {}", quoted(other)),
    };
    let symmetric = match symmetry {
        "general" => false,
        "symmetric" => true,
        other => bail!("expected a `general` or `symmetric` matrix, but found {}", quoted(other)),
    };
    Ok(Banner { weighted, symmetric })
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Result<ArcList> {
    let (mut banner, mut graph): (Option<Banner>, Option<Announced>) = (None, None);
    let mut spelling = Spelling::standard(options.decimal_mark);
    lines.for_each(|text| {
        let Some(Banner { weighted, symmetric }) = banner else {
            banner = banner_words(text).map(|words| parse_banner(&words)).transpose()?;
            return Ok(());
        };
        if text.trim_start().chars().next().is_none_or(|first| first == '%' || first == '#') {
            return Ok(());
        }
        let mut words = text.split_whitespace();
        if let Some(graph) = &mut graph {
            let ends = graph.ends(&mut words)?;
            let weight = match weighted {
                true => spelling.number(
                    words.next().ok_or_else(|| anyhow!("expected a weight, but the line ends"))?,
                    "a weight",
                )?,
                false => Number::Integer(1),
            };
            graph.arcs.push(ends, weight)?;
        } else {
            let (rows, columns) =
                (whole(words.next(), "a number of rows")?, whole(words.next(), "a number of columns")?);
            ensure!(rows == columns, "a graph needs a square matrix, but this one is {rows} by {columns}");
            graph =
                Some(Announced::new(rows, whole(words.next(), "a number of entries")?, symmetric, options)?);
        }
        end_of_line(words)
    })?;
    Announced::finish(graph, "a line `ROWS COLUMNS ENTRIES`", lines)
}
