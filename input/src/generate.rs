//! Generated inputs: the `--generate` syntax, and the graphs that all graph problems share.

use std::fmt;
use std::str::FromStr;

use anyhow::{Result, bail, ensure};
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

use crate::graph::{ArcList, Labels};
use crate::{Number, ReadOptions, quoted, usage};

/// The generator behind `--seed`. Its stream is the same on every platform.
pub type Rng = Xoshiro256PlusPlus;

/// A kind of input and its sizes: `random:65536,2^20` or `grid:512x512`.
#[derive(Clone, Debug, PartialEq)]
pub struct Spec {
    /// What comes before the colon.
    pub name: String,
    /// The numbers after it.
    pub sizes: Vec<usize>,
}

impl FromStr for Spec {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, sizes) =
            text.split_once(':').ok_or("expected NAME:SIZE, such as random:1000 or grid:64x64")?;
        Ok(Self {
            name: name.to_owned(),
            sizes: sizes.split([',', 'x']).map(parse_count).collect::<Result<_, _>>()?,
        })
    }
}

impl fmt::Display for Spec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.name, self.sizes.iter().map(usize::to_string).collect::<Vec<_>>().join(","))
    }
}

impl Spec {
    /// For `match spec.parts() { ("grid", &[rows, columns]) => .. }`.
    pub fn parts(&self) -> (&str, &[usize]) {
        (&self.name, &self.sizes)
    }

    /// The error for a spec that is none of `known`.
    pub fn unknown(&self, known: &[&str]) -> anyhow::Error {
        usage(format!("cannot generate {}: try {}", quoted(&self.to_string()), known.join(" or ")))
    }
}

/// Reads `4096`, `2^12`, `1e6`, or a size with a binary suffix such as `4k`, `64MB` or `32MiB`.
pub fn parse_count(text: &str) -> Result<usize, String> {
    let whole = |digits: &str| digits.trim().replace('_', "").parse::<usize>().ok();
    let power = |base: usize, exponent: &str| base.checked_pow(whole(exponent)?.try_into().ok()?);
    let parse = || {
        if let Some((base, exponent)) = text.split_once('^') {
            return power(whole(base)?, exponent);
        }
        if let Some((factor, exponent)) = text.split_once('e') {
            return whole(factor)?.checked_mul(power(10, exponent)?);
        }
        let upper = text.to_ascii_uppercase();
        let unit = ["K", "M", "G", "T"].iter().zip(1..).find_map(|(unit, thousands)| {
            Some((
                upper.trim_end_matches('B').trim_end_matches('I').strip_suffix(unit)?,
                1usize.checked_shl(10 * thousands)?,
            ))
        });
        let (digits, unit) = unit.unwrap_or((text, 1));
        whole(digits)?.checked_mul(unit)
    };
    parse().ok_or_else(|| {
        format!("expected a whole number such as 4096, 2^12 or 4K, but found {}", quoted(text))
    })
}

/// The specs that [`graph`] takes.
pub const GRAPHS: &[&str] = &[
    "random:N[,ARCS]",
    "dag:N[,ARCS]",
    "power-law:N[,ARCS]",
    "grid:ROWS[xCOLUMNS]",
    "path:N",
    "star:N",
    "complete:N",
    "raster:ROWS[xCOLUMNS]",
    "shortcuts:N",
];

/// A graph with weights from 1 to 1000. `random`, `dag` and `power-law` have 16 arcs a vertex unless told. In
/// the last, the degree of vertex v goes as v^(−2/3), which is a power law of exponent 2.5. The two
/// arcs between neighbours of a `grid` have independent weights. A `raster` is a grid with diagonals.
/// `shortcuts` is the complete DAG with weights 2(j − i) − 1, in which every arc lowers a distance.
pub fn graph(spec: &Spec, rng: &mut Rng, options: &ReadOptions) -> Result<ArcList> {
    let (vertices, arcs) = graph_size(spec)?;
    let least = if spec.name == "dag" { 2 } else { 1 };
    ensure!(vertices >= least, usage(format!("{spec} has too few vertices")));
    let mut list = ArcList::new(Labels::Numbered(vertices), false, options)?;
    options.admit(arcs, "arcs")?;
    let mut add = |rng: &mut Rng, from: usize, to: usize| {
        list.push([from as u32, to as u32], Number::Integer(rng.random_range(1..=1000u32).into()))
    };
    match spec.name.as_str() {
        "random" | "dag" => {
            for _ in 0..arcs {
                let from = rng.random_range(0..vertices + 1 - least);
                let to = rng.random_range(if spec.name == "dag" { from + 1 } else { 0 }..vertices);
                add(rng, from, to)?;
            }
        }
        "power-law" => {
            let end = |rng: &mut Rng| {
                let uniform: f64 = rng.random();
                (uniform * uniform * uniform * vertices as f64) as usize
            };
            for _ in 0..arcs {
                let (from, to) = (end(rng), end(rng));
                add(rng, from, to)?;
            }
        }
        "grid" | "raster" => {
            let columns = spec.sizes[spec.sizes.len() - 1];
            let steps = &[(0, 1), (1, 0), (1, 1), (1, -1)][..if spec.name == "grid" { 2 } else { 4 }];
            for vertex in 0..vertices {
                for &(down, across) in steps {
                    let column = (vertex % columns).wrapping_add_signed(across);
                    let row = vertex / columns + down;
                    if column < columns && row < spec.sizes[0] {
                        add(rng, vertex, row * columns + column)?;
                        add(rng, row * columns + column, vertex)?;
                    }
                }
            }
        }
        "shortcuts" => {
            for (from, to) in (0..vertices).flat_map(|from| (from + 1..vertices).map(move |to| (from, to))) {
                list.push([from as u32, to as u32], Number::Integer((2 * (to - from) - 1) as i128))?;
            }
        }
        "path" => (1..vertices).try_for_each(|to| add(rng, to - 1, to))?,
        "star" => (1..vertices).try_for_each(|to| add(rng, 0, to))?,
        _ => (0..arcs)
            .filter(|arc| arc / vertices != arc % vertices)
            .try_for_each(|arc| add(rng, arc / vertices, arc % vertices))?,
    }
    Ok(list)
}

/// The vertices of a generated graph, and about its arcs.
pub fn graph_size(spec: &Spec) -> Result<(usize, usize)> {
    Ok(match spec.parts() {
        ("random" | "dag" | "power-law", &[n]) => (n, n.saturating_mul(16)),
        ("random" | "dag" | "power-law", &[n, arcs]) => (n, arcs),
        ("grid" | "raster", sizes @ ([_] | [_, _])) => {
            let n = sizes[0].saturating_mul(sizes[sizes.len() - 1]);
            (n, n.saturating_mul(if spec.name == "grid" { 4 } else { 8 }))
        }
        ("path" | "star", &[n]) => (n, n),
        ("complete", &[n]) => (n, n.saturating_mul(n)),
        ("shortcuts", &[n]) => (n, n.saturating_mul(n) / 2),
        _ => bail!(spec.unknown(GRAPHS)),
    })
}
