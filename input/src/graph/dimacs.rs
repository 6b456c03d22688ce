//! DIMACS (`p sp`, `p edge`) and PACE (`p tw`).

use anyhow::{Result, anyhow, bail, ensure};

use super::{Announced, ArcList};
use crate::spelling::{end_of_line, is_number, whole, words};
use crate::{Lines, Number, ReadOptions, quoted};

const HEADER: &str = "a header such as `p sp VERTICES ARCS`";

pub fn is_comment(text: &str) -> bool {
    text.trim_start().chars().next().is_none_or(|first| matches!(first, 'c' | 'C' | '#' | '%'))
}

/// Whether `text` is a header or an arc of this format, and no row of an edge list.
pub fn is_typical(text: &str) -> bool {
    match text.split_whitespace().take(5).collect::<Vec<_>>()[..] {
        ["p" | "P", "sp" | "tw" | "edge", ..] => true,
        ["p" | "P", kind, vertices, arcs] => !is_number(kind) && is_number(vertices) && is_number(arcs),
        ["a", from, to, weight] => [from, to, weight].into_iter().all(is_number),
        _ => false,
    }
}

pub fn read(lines: &mut Lines, options: &ReadOptions) -> Result<ArcList> {
    let mut graph: Option<Announced> = None;
    let mut spelling = options.spelling();
    lines.for_each(|text| {
        if is_comment(text) {
            return Ok(());
        }
        let mut words = words(text).peekable();
        if words.next_if(|word| word.eq_ignore_ascii_case("p")).is_some() {
            ensure!(graph.is_none(), "there is a second header");
            let undirected = match words.next().unwrap_or_default().to_ascii_lowercase().as_str() {
                "sp" => false,
                "tw" | "edge" | "col" => true,
                other => bail!("expected the kind `sp`, `tw` or `edge`, but found {}", quoted(other)),
            };
            let (vertices, arcs) =
                (whole(words.next(), "a number of vertices")?, whole(words.next(), "a number of arcs")?);
            graph = Some(Announced::new(vertices, arcs, undirected, options)?);
            return end_of_line(words);
        }
        let graph = graph.as_mut().ok_or_else(|| anyhow!("expected {HEADER}, but found {}", quoted(text)))?;
        // A vertex's own weight, which no problem here uses.
        if words.next_if(|word| word.eq_ignore_ascii_case("n")).is_some() {
            return graph.vertex(words.next()).map(drop);
        }
        let directed = !graph.arcs.undirected;
        let tagged =
            words.next_if(|word| word.eq_ignore_ascii_case(if directed { "a" } else { "e" })).is_some();
        ensure!(tagged || !directed, "expected an arc `a FROM TO WEIGHT`, but found {}", quoted(text));
        let ends = graph.ends(&mut words)?;
        let weight = match words.next_if(|word| !word.starts_with(['#', '%'])) {
            Some(word) => spelling.number(word, "a weight")?,
            None if directed => bail!("expected a weight, but the line ends"),
            None => Number::Integer(1),
        };
        end_of_line(words)?;
        graph.arcs.push(ends, weight)
    })?;
    Announced::finish(graph, HEADER, lines)
}
