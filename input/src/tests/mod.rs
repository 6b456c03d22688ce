//! Every reader, on files as people save them and on files that are broken.

mod examples;
mod properties;

use std::io::Cursor;

use anyhow::Result;

use super::*;

fn lines(bytes: impl AsRef<[u8]>) -> Result<Lines> {
    Lines::new("file", Cursor::new(bytes.as_ref().to_vec()))
}

/// Each arc as `from>to:weight`, or with `-` if it is undirected.
fn arcs(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Vec<String>> {
    let list = graph::read(&mut lines(bytes)?, options)?;
    let shown = (0..list.len()).map(|arc| {
        let [from, to] = list.ends.get(arc).map(|vertex| list.labels.of(vertex as usize));
        format!("{from}{}{to}:{}", if list.undirected { '-' } else { '>' }, list.weights.get(arc).to_f64())
    });
    Ok(shown.collect())
}

fn column(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Vec<f64>> {
    let numbers = numbers::read(&mut lines(bytes)?, options)?;
    Ok((0..numbers.len()).map(|index| numbers.get(index).to_f64()).collect())
}

fn coordinates(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Vec<[f64; 2]>> {
    Ok(points::read(&mut lines(bytes)?, options)?.items().to_vec())
}

fn letters<const N: usize>(bytes: impl AsRef<[u8]>, wanted: [Option<&str>; N]) -> Result<[String; N]> {
    let sequences = sequences::read(&mut lines(bytes)?, wanted, &ReadOptions::default())?;
    Ok(sequences.map(|letters| letters.items().iter().filter_map(char::from_u32).collect()))
}
