//! What networkx's `write_edgelist` writes by default: `FROM TO {'weight': 4}`.

use anyhow::{Context, Result};

use super::ArcList;
use super::edge_list::Builder;
use crate::table::names;
use crate::{Direction, Lines, Number, ReadOptions, quoted};

/// The two labels, and what is between the braces.
pub fn split(text: &str) -> Option<([&str; 2], &str)> {
    let text = text.trim_end();
    // With `data=False` there are no braces, and only tuples tell it from a table.
    let is_pair_of_tuples = text.starts_with('(') && text.ends_with(')') && text.matches(") (").count() == 1;
    let (labels, attributes) =
        if is_pair_of_tuples { (text, "") } else { text.strip_suffix('}')?.split_once('{')? };
    let labels = labels.trim_end_matches([' ', '\t', ',']);
    // A tuple such as `(0, 1)` is one label.
    let gap = if labels.starts_with('(') { labels.find(") ")? + 1 } else { labels.find([' ', '\t', ','])? };
    let (from, to) = (&labels[..gap], labels[gap + 1..].trim_start());
    let is_clear = from.starts_with('(') || !to.contains([' ', '\t']);
    (is_clear && (attributes.is_empty() || attributes.starts_with('\''))).then_some(([from, to], attributes))
}

/// Each key whose value follows it.
fn entries(attributes: &str) -> impl Iterator<Item = (&str, &str)> {
    attributes.split(", '").filter_map(|entry| entry.trim_start_matches('\'').split_once("': "))
}

/// Returns the key of the weights too, if any line has one.
pub fn read(
    lines: &mut Lines,
    direction: Direction,
    options: &ReadOptions,
) -> Result<(ArcList, Option<String>)> {
    let sample = lines.peek(1000, |text| split(text).is_some())?;
    let keys =
        sample.iter().filter_map(|line| split(&line.text)).flat_map(|(_, attributes)| entries(attributes));
    let named = keys.filter_map(|(key, _)| Some((names::weight_rank(key)?, key))).min().map(|(_, key)| key);
    let key = options.columns.get(2).map(String::as_str).or(named).unwrap_or("weight");
    if options.columns.len() == 3 {
        options.findings.applies(&["--column"]);
    }

    let (mut builder, mut spelling, mut is_weighted) =
        (Builder::new(direction, options)?, options.spelling(), false);
    lines.for_each(|text| {
        let found = split(text);
        if text.trim().is_empty() || found.is_none() && options.comment_in(text).is_some() {
            return Ok(());
        }
        let ([from, to], attributes) =
            found.with_context(|| format!("expected `FROM TO {{..}}`, but found {}", quoted(text)))?;
        let ends = builder.ends(from, to)?;
        // As in networkx, a missing weight is 1. NumPy's scalars are written as `np.float64(4.0)`.
        let value = entries(attributes).find(|(found, _)| *found == key).map(|(_, value)| value);
        let value = value.map(|value| {
            value.strip_prefix("np.").and_then(|call| call.split(['(', ')']).nth(1)).unwrap_or(value)
        });
        is_weighted |= value.is_some();
        builder
            .arcs
            .push(ends, value.map_or(Ok(Number::Integer(1)), |value| spelling.number(value, "a weight"))?)
    })?;
    lines
        .require(is_weighted || options.columns.len() != 3, format!("no line has the key {}", quoted(key)))?;
    Ok((builder.finish(), is_weighted.then(|| key.to_owned())))
}
