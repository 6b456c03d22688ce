//! How a file is read, as one value: worked out first, then followed, and shown in every report.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt;
use std::rc::Rc;

use serde_json::{Value, json};

use crate::format::Format;
use crate::separator::Separator;

/// How one file was read.
#[derive(Clone, Debug)]
pub struct Layout {
    pub(crate) file: String,
    /// Its format.
    pub format: Format,
    pub(crate) separator: Option<Separator>,
    pub(crate) header_line: Option<u64>,
    pub(crate) columns: Vec<Column>,
    pub(crate) direction: Option<Direction>,
    /// The lines that are neither data, nor the header, nor blank.
    pub(crate) skipped_lines: u64,
}

/// A column that is read.
#[derive(Clone, Debug)]
pub struct Column {
    pub role: &'static str,
    pub index: usize,
    pub name: Option<String>,
}

/// What a line of a graph's file stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// One arc.
    Directed,
    /// An arc in each direction.
    Undirected,
    /// Undirected, and the two ends of an edge are never the same vertex, whatever their labels.
    Bipartite,
}

impl Direction {
    fn name(self) -> &'static str {
        match self {
            Self::Directed => "directed",
            Self::Undirected => "undirected",
            Self::Bipartite => "bipartite",
        }
    }
}

impl Layout {
    pub(crate) fn new(file: &str, format: Format) -> Self {
        let file = file.to_owned();
        Self {
            file,
            format,
            separator: None,
            header_line: None,
            columns: Vec::new(),
            direction: None,
            skipped_lines: 0,
        }
    }

    pub(crate) fn column(&self, role: &str) -> Option<usize> {
        self.columns.iter().find(|column| column.role == role).map(|column| column.index)
    }

    /// The layout as the command's JSON reports show it.
    pub fn to_json(&self) -> Value {
        let columns =
            self.columns.iter().map(|it| (it.role, json!({"number": it.index + 1, "name": it.name})));
        json!({
            "file": self.file,
            "format": self.format.to_string(),
            "separator": self.separator.map(|separator| separator.to_string()),
            "header_line": self.header_line,
            "columns": columns.collect::<Value>(),
            "direction": self.direction.map(Direction::name),
            "skipped_lines": self.skipped_lines,
        })
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = vec![self.format.to_string()];
        if let Some(separator) = self.separator {
            parts.push(format!("separator {separator}"));
            parts.push(self.header_line.map_or("no header".into(), |line| format!("header in line {line}")));
        }
        parts.extend(self.columns.iter().map(|Column { role, index, name }| match name {
            Some(name) => format!("{role} = {}", crate::quoted(name)),
            None => format!("{role} = column {}", index + 1),
        }));
        if self.column("from").is_some() && self.column("weight").is_none() {
            parts.push("weight = 1".into());
        }
        parts.extend(self.direction.map(|direction| direction.name().into()));
        parts.extend((self.skipped_lines > 0).then(|| format!("lines skipped: {}", self.skipped_lines)));
        f.write_str(&parts.join(", "))
    }
}

/// What the readers have to say. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Findings(Rc<RefCell<Found>>);

/// The contents of [`Findings`].
#[derive(Debug, Default)]
pub struct Found {
    /// One for each file.
    pub layouts: Vec<Layout>,
    /// Doubts about the input, in the order in which they arose.
    pub warnings: Vec<String>,
    /// The options that had a bearing on the input.
    pub applied: BTreeSet<&'static str>,
}

impl Findings {
    pub(crate) fn read_as(&self, layout: Layout) {
        self.0.borrow_mut().layouts.push(layout);
    }

    pub(crate) fn warn(&self, warning: impl ToString) {
        self.0.borrow_mut().warnings.push(warning.to_string());
    }

    /// Warns if one sequence was read as plain text and the other was not.
    pub(crate) fn check_formats(&self) {
        let doubt = match &self.0.borrow().layouts[..] {
            [first, second] if (first.format == Format::Text) != (second.format == Format::Text) => format!(
                "{} is read as {} and {} as {}, and in plain text case and line ends count: for two sequences pass --format fasta",
                first.file, first.format, second.file, second.format
            ),
            _ => return,
        };
        self.warn(doubt);
    }

    /// Notes that these command-line `options` have a bearing on the input.
    pub fn applies(&self, options: &[&'static str]) {
        self.0.borrow_mut().applied.extend(options);
    }

    /// Removes and returns all that has been found.
    pub fn take(&self) -> Found {
        self.0.take()
    }
}
