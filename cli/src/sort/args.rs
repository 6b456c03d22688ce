//! The command line, which is GNU sort's wherever the two have a flag in common.

use std::ffi::OsString;
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read};
use std::num::NonZero;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::ArgAction;
use clap::builder::RangedU64ValueParser;

use super::key::{KeySpec, Letters, Place};
use super::limits;
use super::long_lines::LongLines;
use super::order::{Keys, Threads};
use super::stream::{Inputs, name_of};
use crate::generate::parse_count;
use crate::input::DecimalMark;

/// The words of `--sort`, and their letters.
const ORDERS: [(&str, char); 6] = [
    ("general-numeric", 'g'),
    ("human-numeric", 'h'),
    ("month", 'M'),
    ("numeric", 'n'),
    ("random", 'R'),
    ("version", 'V'),
];

#[derive(Debug, clap::Args)]
#[command(disable_help_flag = true, args_override_self = true, infer_long_args = true)]
pub struct Args {
    /// Files, which may be compressed by gzip, xz or zstd; none, or `-`, is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Read the names of the files from this one, each ended by a zero byte
    #[arg(long, value_name = "FILE", conflicts_with = "files")]
    files0_from: Option<PathBuf>,
    /// Sort by a key, FIELD[.CHAR][LETTERS][,FIELD[.CHAR][LETTERS]], with letters from bdfghiMnRrV
    #[arg(short, long, value_name = "KEY", value_parser = KeySpec::parse, allow_hyphen_values = true)]
    key: Vec<KeySpec>,
    /// The byte between fields [default: fields start where blanks do; with --csv, it is detected]
    #[arg(short = 't', long, value_name = "CHAR", allow_hyphen_values = true)]
    field_separator: Vec<OsString>,
    /// Compare decimal numbers
    #[arg(short, long)]
    numeric_sort: bool,
    /// Compare numbers that may have an exponent, such as 4e-8
    #[arg(short, long)]
    general_numeric_sort: bool,
    /// Compare sizes such as 900K and 2G
    #[arg(short, long)]
    human_numeric_sort: bool,
    /// Compare the names of months
    #[arg(short = 'M', long)]
    month_sort: bool,
    /// Compare the numbers within text, so that chr2 is before chr10
    #[arg(short = 'V', long)]
    version_sort: bool,
    /// Shuffle, but keep equal keys together
    #[arg(short = 'R', long)]
    random_sort: bool,
    /// The first 16 bytes of this file decide the shuffle
    #[arg(long, value_name = "FILE")]
    random_source: Option<PathBuf>,
    /// One of general-numeric, human-numeric, month, numeric, random and version
    #[arg(long, value_name = "WORD", value_parser = |word: &str| abbreviated(word, &ORDERS))]
    sort: Vec<char>,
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
    /// Compare only blanks, letters and digits
    #[arg(short, long)]
    dictionary_order: bool,
    /// Compare only the printable characters of ASCII
    #[arg(short, long)]
    ignore_nonprinting: bool,
    /// Lines end with a zero byte
    #[arg(short, long)]
    pub zero_terminated: bool,
    /// Merge files that are sorted already
    #[arg(short, long)]
    pub merge: bool,
    /// Sort nothing, and exit with 1 if the input is out of order
    #[arg(short = 'c')]
    checks: bool,
    /// The same, with no message
    #[arg(short = 'C')]
    checks_quietly: bool,
    /// The same as -c, or with `quiet` as -C
    #[arg(long, value_name = "HOW", value_parser = Check::parse, num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "diagnose-first")]
    check: Option<Check>,
    /// Write the result here, whole or not at all; it may be an input
    #[arg(short, long, value_name = "FILE", allow_hyphen_values = true)]
    output: Vec<PathBuf>,
    /// The memory to use: a number of KiB, or one with b, K, M, G, T or % [default: an eighth of RAM]
    #[arg(short = 'S', long, value_name = "SIZE", value_parser = limits::parse_size)]
    buffer_size: Vec<u64>,
    /// The threads to sort on [default: one for each core]
    #[arg(long, value_name = "N")]
    parallel: Option<NonZero<usize>>,
    /// Where a merge keeps its runs; several take turns [default: the system's]
    #[arg(short = 'T', long, value_name = "DIR")]
    pub temporary_directory: Vec<PathBuf>,
    /// Merge at most so many files at once
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(2..=u32::MAX.into()))]
    pub batch_size: Option<usize>,
    /// Compress runs with this program, and unpack them with its -d
    #[arg(long, value_name = "PROGRAM")]
    pub compress_program: Option<OsString>,
    /// ω, the cost of a write: a file is read up to about so many times to save writing it once
    #[arg(long, value_name = "W", value_parser = parse_count, default_value = "16")]
    pub omega: usize,
    /// Sort the rows of a CSV table, below its header
    #[arg(long, requires = "column", conflicts_with_all = ["key", "zero_terminated"])]
    pub csv: bool,
    /// The columns to sort by, by name or number, each with any letters of -k: route,step:nr
    #[arg(long, value_name = "NAME[:LETTERS]", requires = "csv")]
    pub column: Vec<String>,
    /// Whether the table has a header [default: yes]
    #[arg(long, value_name = "yes|no", value_parser = clap::builder::BoolishValueParser::new(), requires = "csv", hide_possible_values = true)]
    pub header: Option<bool>,
    /// The decimal mark of the table's numbers [default: it is detected]
    #[arg(long, value_name = "MARK", requires = "csv")]
    pub decimal: Option<DecimalMark>,
    /// Tell the plan, the passes, and the bytes read and written
    #[arg(long)]
    pub stats: bool,
    /// Print help
    #[arg(long, action = ArgAction::Help)]
    help: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    Aloud,
    Quietly,
}

impl Check {
    fn parse(word: &str) -> Result<Self, String> {
        abbreviated(
            word,
            &[("diagnose-first", Self::Aloud), ("quiet", Self::Quietly), ("silent", Self::Quietly)],
        )
    }
}

/// The meaning of the word that starts with `start`. No two `words` have the same first letter.
fn abbreviated<T: Copy>(start: &str, words: &[(&str, T)]) -> Result<T, String> {
    let found = words.iter().find(|(word, _)| !start.is_empty() && word.starts_with(start));
    let all = || words.iter().map(|&(word, _)| word).collect::<Vec<_>>().join(", ");
    found.map(|&(_, meaning)| meaning).ok_or_else(|| format!("expected one of {}", all()))
}

/// The paths in the file `list`, each ended by a zero byte.
fn listed_paths(list: &Path) -> Result<Vec<PathBuf>> {
    let (name, mut bytes) = (name_of(list), Vec::new());
    let read = if list == "-" {
        io::stdin().read_to_end(&mut bytes)
    } else {
        File::open(list).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    ensure!(read.with_context(|| format!("cannot read {name}"))? > 0, "{name} names no file");
    let paths = bytes.strip_suffix(b"\0").unwrap_or(&bytes).split(|&byte| byte == 0).zip(1..).map(
        |(path, number)| {
            ensure!(!matches!(path, b"" | b"-"), "name {number} in {name} is empty or `-`");
            #[cfg(unix)]
            return Ok(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path).into());
            #[cfg(not(unix))]
            Ok(str::from_utf8(path)?.into())
        },
    );
    paths.collect()
}

impl Args {
    pub fn paths(&self) -> Result<Vec<PathBuf>> {
        match &self.files0_from {
            Some(list) => listed_paths(list),
            None if self.files.is_empty() => Ok(vec!["-".into()]),
            None => Ok(self.files.clone()),
        }
    }

    pub fn check(&self) -> Result<Option<Check>> {
        let asked =
            [self.checks.then_some(Check::Aloud), self.checks_quietly.then_some(Check::Quietly), self.check];
        let Some(check) = asked.into_iter().flatten().next() else { return Ok(None) };
        ensure!(asked.into_iter().flatten().all(|other| other == check), "-c and -C cannot be used together");
        ensure!(self.output.is_empty() && !self.stats, "a check cannot be used with -o or --stats");
        Ok(Some(check))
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
        limits::memory(self.buffer_size.iter().copied().max())
    }

    pub fn threads(&self) -> usize {
        limits::threads(self.parallel)
    }

    pub fn separator(&self) -> Result<Option<u8>> {
        let mut separator = None;
        for text in &self.field_separator {
            let byte = match text.as_encoded_bytes() {
                &[byte] => byte,
                b"\\0" => 0,
                b"\\t" if self.csv => b'\t',
                _ => bail!("-t takes one byte, not {text:?}"),
            };
            ensure!(*separator.get_or_insert(byte) == byte, "-t names two different separators");
            ensure!(
                !self.csv || !b"\"\r\n".contains(&byte),
                "a quote or a line end cannot separate CSV cells"
            );
        }
        Ok(separator)
    }

    /// The letters of a key: its `own`, or if it has none, those of the flags.
    pub fn letters_or(&self, own: Letters) -> Result<Letters> {
        let flags = [
            (self.ignore_leading_blanks, 'b'),
            (self.dictionary_order, 'd'),
            (self.ignore_case, 'f'),
            (self.general_numeric_sort, 'g'),
            (self.human_numeric_sort, 'h'),
            (self.ignore_nonprinting, 'i'),
            (self.month_sort, 'M'),
            (self.numeric_sort, 'n'),
            (self.random_sort, 'R'),
            (self.reverse, 'r'),
            (self.version_sort, 'V'),
        ];
        let given = flags.into_iter().filter_map(|(is_given, letter)| is_given.then_some(letter));
        let given: String = given.chain(self.sort.iter().copied()).collect();
        if own == Letters::default() {
            Letters::parse(&given).map_err(|reason| anyhow!(reason))
        } else {
            Ok(own)
        }
    }

    fn seed(&self) -> Result<u128> {
        let Some(path) = &self.random_source else { return Ok(RandomState::new().hash_one(()).into()) };
        let mut seed = [0; _];
        let read = File::open(path).and_then(|mut file| file.read_exact(&mut seed));
        read.with_context(|| format!("cannot read 16 bytes of {}", path.display()))?;
        Ok(u128::from_le_bytes(seed))
    }

    /// The order of `inputs` whose header, if they have one, has been read.
    pub fn keys(&self, inputs: &Inputs<'_>, memory_bytes: usize) -> Result<Keys> {
        let inherit = |key: &KeySpec| Ok(KeySpec { letters: self.letters_or(key.letters)?, ..*key });
        let mut keys = self.key.iter().map(inherit).collect::<Result<Vec<_>>>()?;
        keys.extend(inputs.table().iter().flat_map(|table| &table.keys));
        if keys.is_empty() {
            let whole = inherit(&KeySpec { place: Place::WHOLE_LINE, letters: Letters::default() })?;
            keys.extend(
                (Letters { reverses: false, ..whole.letters } != Letters::default()).then_some(whole),
            );
        }
        Ok(Keys {
            compares_whole: keys.is_empty() || !(self.stable || self.unique),
            keys,
            separator: self.separator()?,
            seed: self.seed()?,
            reverses_whole: self.reverse,
            is_distinct: self.unique,
            long_lines: LongLines::new(inputs.framing().end(), memory_bytes),
            threads: Threads::new(self.threads()),
        })
    }
}
