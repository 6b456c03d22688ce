//! The formats, and those that are known only to be refused by name.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail};
use clap::ValueEnum;

/// The format of an input file. The variants' comments are the help of `--format`, where it has any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// CSV or plain columns; for a graph, an edge list
    Table,
    /// A graph as a square table of weights, in which 0 is no arc
    Matrix,
    /// DIMACS or PACE
    Dimacs,
    /// Matrix Market
    #[value(help = None)]
    MatrixMarket,
    /// METIS
    #[value(help = None)]
    Metis,
    /// An edge list with a dictionary on each line
    Networkx,
    /// A vertex and its neighbours on each line
    Adjacency,
    /// A row of tails above a row of heads
    EdgeIndex,
    /// Any number of numbers on each line
    Numbers,
    /// TSPLIB
    #[value(help = None)]
    Tsplib,
    /// Points below their dimension and their count
    Qhull,
    /// FASTA
    #[value(help = None)]
    Fasta,
    /// FASTQ
    #[value(help = None)]
    Fastq,
    /// Every character is a letter
    Text,
    /// NumPy's array file
    #[value(skip)]
    Npy,
    /// What `aram store graph` writes
    #[value(skip)]
    Store,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_possible_value() {
            Some(value) => f.write_str(value.get_name()),
            None => f.write_str(if *self == Self::Npy { "npy" } else { "store" }),
        }
    }
}

/// How much of a file's start tells a binary format.
pub const SIGNATURE_BYTES: usize = 512;

const BINARY: &[(usize, &[u8], &str)] = &[
    (0, b"PK\x03\x04", "a zip archive, an .npz or a spreadsheet: unpack it, or save it as CSV"),
    (257, b"ustar\0", "a tar archive: unpack it, and give the file inside"),
    (257, b"ustar  \0", "a tar archive: unpack it, and give the file inside"),
    (0, b"7z\xbc\xaf\x27\x1c", "a 7z archive: unpack it, and give the file inside"),
    (0, b"Rar!\x1a\x07", "a RAR archive: unpack it, and give the file inside"),
    (0, b"\xd0\xcf\x11\xe0", "an Excel file: save it as CSV"),
    (0, b"\x04\x22\x4d\x18", "compressed with lz4: unpack it, or use gzip, xz or zstd"),
    (0, b"\x02\x21\x4c\x18", "compressed with lz4: unpack it, or use gzip, xz or zstd"),
    (4, b"1AY&SY", "compressed with bzip2: unpack it, or use gzip, xz or zstd"),
    (8, b"WAVEfmt ", "WAV audio: save its samples with `numpy.save(.., scipy.io.wavfile.read(..)[1])`"),
    (8, b"WAVEJUNK", "WAV audio: save its samples with `numpy.save(.., scipy.io.wavfile.read(..)[1])`"),
    (0, b"\x89HDF", "HDF5: save the array with `numpy.save`"),
    (0, b"MATLAB 5.0", "a MATLAB file: save the array with `numpy.save` or `scipy.io.mmwrite`"),
    (0, b"PAR1\x15", "Parquet: save it as CSV"),
    (0, b"\x80\x04\x95", "a Python pickle: save it as CSV, or with `numpy.save`"),
    (0, b"\x80\x05\x95", "a Python pickle: save it as CSV, or with `numpy.save`"),
    (0, b"ARAMSTO\n", "a store, which only the graph problems take, and only as a plain file"),
    (0, b"\xff\xfe\0\0", "UTF-32 text: save it as UTF-8"),
    (0, b"\0\0\xfe\xff", "UTF-32 text: save it as UTF-8"),
];

/// Refuses a file that starts as a binary format does.
pub fn refuse_binary(start: &[u8]) -> Result<()> {
    match BINARY
        .iter()
        .find(|(at, signature, _)| start.get(*at..).is_some_and(|rest| rest.starts_with(signature)))
    {
        Some((.., what)) => bail!("the file is {what}"),
        None => Ok(()),
    }
}

/// Says what a text is and what to do, if its first lines are those of a format that holds no table.
pub fn foreign_text(lines: &[&str]) -> Option<String> {
    let start = lines.join("\n").trim_start().to_lowercase();
    let squeezed: String = start.chars().filter(|c| !c.is_whitespace()).take(200).collect();
    let words: Vec<_> = start
        .split(|c: char| c.is_whitespace() || c == '{')
        .filter(|word| !word.is_empty())
        .take(2)
        .collect();
    let graph = |name: &str, reader: &str| {
        Some(format!("{name}: convert it with networkx, by `write_edgelist({reader}(..), ..)`"))
    };
    let opens = |line: &str, prefix: &str| {
        line.trim().to_lowercase().split_whitespace().collect::<String>().starts_with(prefix)
    };
    let has_brace = || {
        lines.iter().take(2).any(|line| line.contains('{') && !line.contains("{'") && !line.contains("{}"))
    };
    if start.starts_with('<') && start.contains("<graphml") {
        graph("GraphML", "read_graphml")
    } else if start.starts_with('<') && start.contains("<gexf") {
        graph("GEXF", "read_gexf")
    } else if start.starts_with("<?xml") || start.starts_with("<!doctype") {
        Some("XML or HTML: save its table as CSV".into())
    } else if lines.iter().take(3).any(|line| opens(line, "*vertices")) {
        graph("Pajek", "read_pajek")
    } else if squeezed.starts_with("graph[")
        || squeezed.starts_with("creator\"") && squeezed.contains("graph[")
    {
        graph("GML", "read_gml")
    } else if matches!(words[..], ["graph" | "digraph", ..] | ["strict", "graph" | "digraph"]) && has_brace()
    {
        graph("DOT", "nx_pydot.read_dot")
    } else if squeezed.starts_with("{\"")
        || squeezed.strip_prefix('[').is_some_and(|rest| is_json_item(rest, &start))
    {
        Some("JSON: save it as CSV, for one by `pandas.read_json(..).to_csv(..)`".into())
    } else {
        foreign_sequence(lines)
    }
}

fn is_json_item(rest: &str, text: &str) -> bool {
    rest.starts_with(['[', '{', '"'])
        || rest.starts_with(|c: char| c.is_ascii_digit() || c == '-') && text.contains(',')
}

/// Like [`foreign_text`], for the formats that a comparison of plain texts would misread.
pub fn foreign_sequence(lines: &[&str]) -> Option<String> {
    let first = lines.first()?;
    let name = match first.split_whitespace().next()? {
        "LOCUS" if first.contains(" bp") || first.contains(" aa") => "GenBank",
        "ID" if first.ends_with(" BP.") || first.ends_with(" AA.") => "EMBL",
        _ => return None,
    };
    Some(format!("{name}: convert it to FASTA, for one by Biopython's `SeqIO.convert`"))
}

/// The files that aram itself writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OwnFormat {
    /// A store.
    Store,
    /// A stored array.
    Array,
    /// A trace.
    Trace,
}

impl OwnFormat {
    /// `None` for anything but a plain file of ours.
    pub fn of(path: &Path) -> Result<Option<Self>> {
        let mut start = Vec::new();
        let read = |start: &mut Vec<u8>| match path.metadata()?.is_file() {
            true => File::open(path)?.take(8).read_to_end(start),
            false => Ok(0),
        };
        read(&mut start).with_context(|| format!("cannot open {}", path.display()))?;
        let known = [(b"ARAMSTO\n", Self::Store), (b"ARAMARR\n", Self::Array), (b"ARAMTRC\n", Self::Trace)];
        Ok(known.into_iter().find(|(magic, _)| start == *magic).map(|(_, format)| format))
    }
}
