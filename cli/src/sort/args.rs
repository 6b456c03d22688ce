//! The command line, which is GNU sort's wherever the two have a flag in common.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::builder::UnknownArgumentValueParser;
use clap::{Arg, ArgAction};

use super::framing::Framing;
use super::key::{KeySpec, Letters, Place};
use super::order::Keys;
use super::{csv, size};
use crate::generate::parse_count;

#[derive(Debug, clap::Args)]
#[command(disable_help_flag = true, args_override_self = true, infer_long_args = true, args(refused_flags()))]
pub struct Args {
    /// Files, which may be compressed by gzip, xz or zstd; none, or `-`, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Sort by a key, FIELD[.CHAR][bfnr][,FIELD[.CHAR][bfnr]]; later keys break ties
    #[arg(short, long, value_name = "KEY", value_parser = KeySpec::parse, allow_hyphen_values = true)]
    key: Vec<KeySpec>,
    /// The byte between fields [default: fields start where blanks do; with --csv, a comma]
    #[arg(short = 't', long, value_name = "CHAR", allow_hyphen_values = true)]
    field_separator: Vec<std::ffi::OsString>,
    /// Compare decimal numbers
    #[arg(short, long)]
    numeric_sort: bool,
    /// Reverse the order
    #[arg(short, long)]
    reverse: bool,
    /// Keep only the first of lines with equal keys
    #[arg(short, long)]
    pub unique: bool,
    /// Leave lines with equal keys as they came, in place of comparing them whole
    #[arg(short, long)]
    stable: bool,
    /// Compare a to z as A to Z
    #[arg(short = 'f', long)]
    ignore_case: bool,
    /// Skip the blanks at the start of a field
    #[arg(short = 'b', long)]
    ignore_leading_blanks: bool,
    /// Lines end with a zero byte
    #[arg(short, long)]
    zero_terminated: bool,
    /// Sort nothing, and exit with 1 if the input is out of order
    #[arg(short, long, conflicts_with_all = ["output", "stats"])]
    pub check: bool,
    /// Write the result here, whole or not at all; it may be an input
    #[arg(short, long, value_name = "FILE", allow_hyphen_values = true)]
    output: Vec<PathBuf>,
    /// The memory to use: a number of KiB, or one with b, K, M, G, T or % [default: an eighth of RAM]
    #[arg(short = 'S', long, value_name = "SIZE", value_parser = size::parse)]
    buffer_size: Vec<u64>,
    /// Where a merge keeps its runs; several take turns [default: the system's]
    #[arg(short = 'T', long, value_name = "DIR")]
    pub temporary_directory: Vec<PathBuf>,
    /// ω, the cost of a write: a file is read up to about so many times to save writing it once
    #[arg(long, value_name = "W", value_parser = parse_count, default_value = "16")]
    pub omega: usize,
    /// Sort the rows of a CSV table, below its header
    #[arg(long, requires = "column", conflicts_with_all = ["key", "zero_terminated"])]
    csv: bool,
    /// The columns to sort by, by name or number
    #[arg(long, value_name = "NAME", value_delimiter = ',', requires = "csv")]
    column: Vec<String>,
    /// Tell the plan, the passes, and the bytes read and written
    #[arg(long)]
    pub stats: bool,
    /// Print help
    #[arg(long, action = ArgAction::Help)]
    help: Option<bool>,
}

/// GNU sort's other flags.
fn refused_flags() -> impl Iterator<Item = Arg> {
    let flags = [
        (Some('C'), "check=quiet"),
        (Some('d'), "dictionary-order"),
        (Some('g'), "general-numeric-sort"),
        (Some('h'), "human-numeric-sort"),
        (Some('i'), "ignore-nonprinting"),
        (Some('m'), "merge"),
        (Some('M'), "month-sort"),
        (Some('R'), "random-sort"),
        (Some('V'), "version-sort"),
    ];
    let long_only =
        ["batch-size", "compress-program", "debug", "files0-from", "parallel", "random-source", "sort"];
    flags.into_iter().chain(long_only.map(|long| (None, long))).map(|(short, long)| {
        let name = short.map_or(format!("--{long}"), |short| format!("-{short} (--{long})"));
        let refusal =
            UnknownArgumentValueParser::suggest(format!("aram sort does not have GNU sort's {name}"));
        let flag = Arg::new(long).short(short).hide(true).value_parser(refusal);
        match short {
            Some('C') => flag.action(ArgAction::SetTrue),
            Some(_) => flag.long(long).action(ArgAction::SetTrue),
            None => flag.long(long).value_name("VALUE").num_args(0..=1).default_missing_value(""),
        }
    })
}

impl Args {
    pub fn paths(&self) -> Vec<PathBuf> {
        if self.files.is_empty() { vec!["-".into()] } else { self.files.clone() }
    }

    /// `-` is standard output.
    pub fn output(&self) -> Result<&Path> {
        let path = self.output.first().map_or(Path::new("-"), PathBuf::as_path);
        ensure!(self.output.iter().all(|other| other.as_os_str() == path), "-o names two different files");
        // Its directory would let it be replaced, but its owner has said not to.
        if path != "-" && path.is_file() {
            File::options()
                .write(true)
                .open(path)
                .with_context(|| format!("cannot write {}", path.display()))?;
        }
        Ok(path)
    }

    pub fn memory_bytes(&self) -> usize {
        size::usable(self.buffer_size.iter().copied().max())
    }

    fn separator(&self) -> Result<Option<u8>> {
        // The parser takes `-t=` for an empty value after an equals sign.
        let is_equals_sign = || {
            let is_flag =
                |word: &[u8]| !word.starts_with(b"--") && word.starts_with(b"-") && word.ends_with(b"t=");
            std::env::args_os().any(|word| is_flag(word.as_encoded_bytes()))
        };
        let mut separator = None;
        for text in &self.field_separator {
            let byte = match text.as_encoded_bytes() {
                &[byte] => byte,
                b"\\0" => 0,
                [] if is_equals_sign() => b'=',
                _ => bail!("-t takes one byte, not {text:?}"),
            };
            ensure!(*separator.get_or_insert(byte) == byte, "-t names two different separators");
        }
        Ok(separator)
    }

    pub fn framing(&self) -> Result<Framing> {
        let separator = self.separator()?.unwrap_or(b',');
        ensure!(
            !self.csv || !b"\"\r\n".contains(&separator),
            "a quote or a line end cannot separate CSV cells"
        );
        Ok(match (self.csv, self.zero_terminated) {
            (true, _) => Framing::Csv { separator },
            (false, true) => Framing::Lines { end: 0 },
            (false, false) => Framing::Lines { end: b'\n' },
        })
    }

    /// The order, given the header of a table that has one.
    pub fn keys(&self, header: Option<&[u8]>) -> Result<Keys> {
        let blanks = self.ignore_leading_blanks;
        let letters = Letters {
            start_blanks: blanks,
            end_blanks: blanks,
            folds: self.ignore_case,
            is_numeric: self.numeric_sort,
            reverses: self.reverse,
        };
        let separator = self.separator()?.or(self.csv.then_some(b','));
        // A key with letters of its own takes none of the flags.
        let inherit = |key: &KeySpec| {
            if key.letters == Letters::default() { KeySpec { letters, ..*key } } else { *key }
        };
        let mut keys: Vec<_> = self.key.iter().map(inherit).collect();
        if let Some((header, separator)) = header.zip(separator) {
            for name in &self.column {
                keys.push(KeySpec {
                    place: Place::Column(csv::find_column(header, separator, name)?),
                    letters,
                });
            }
        }
        if keys.is_empty() && (blanks || self.ignore_case || self.numeric_sort) {
            keys.push(KeySpec { place: Place::WHOLE_LINE, letters });
        }
        let compares_whole = keys.is_empty() || !(self.stable || self.unique);
        Ok(Keys { keys, separator, compares_whole, reverses_whole: self.reverse, is_distinct: self.unique })
    }
}
