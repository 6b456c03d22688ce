//! A picture of accesses by address and time.

use std::collections::BTreeMap;
use std::fmt::Write;

use aram_core::Error;

use super::{Reader, Record, TracedAccess};
use crate::AccessKind;
use crate::tools::svg::{Anchor, INK, Svg, abbreviated, spread};

const COLUMNS: usize = 256;
const ROWS: usize = 128;
const SHADES: usize = 4;
const MOST_LABELS: usize = 14;
const LEFT: f64 = 20.0;
const TOP: f64 = 36.0;
const WIDTH: f64 = 600.0;
const HEIGHT: f64 = 280.0;
const LAYERS: [(AccessKind, &str, &str); 2] =
    [(AccessKind::Read, "reads", "#5aa2d6"), (AccessKind::Write, "writes", "#d5400b")];

/// A fixed grid of counts. When time or an address runs past its edge, cells merge in pairs.
struct Heat {
    cells: Vec<[[u64; 2]; ROWS]>,
    time_shift: u32,
    address_shift: u32,
    time: u64,
    last_address: u64,
    /// The largest arrays by number, each with its address, size and name.
    arrays: BTreeMap<u64, (u64, u64, String)>,
}

/// Draws `trace` as an SVG image, in constant memory: time runs to the right and addresses down,
/// with writes over reads, darker where there are more.
///
/// # Errors
/// As for [`Reader`].
pub fn access_map(trace: Reader, title: &str) -> Result<String, Error> {
    let mut heat = Heat {
        cells: vec![[[0; 2]; ROWS]; COLUMNS],
        time_shift: 0,
        address_shift: 3,
        time: 0,
        last_address: 0,
        arrays: BTreeMap::new(),
    };
    for record in trace {
        match record? {
            Record::Access(access) => heat.add(&access),
            Record::Allocated { array, address, bytes } => heat.place(array, address, bytes),
            Record::Named { array, name } => _ = heat.arrays.entry(array).and_modify(|entry| entry.2 = name),
            _ => {}
        }
    }
    Ok(heat.draw(title))
}

impl Heat {
    fn place(&mut self, array: u64, address: u64, bytes: u64) {
        self.arrays.insert(array, (address, bytes, String::new()));
        if self.arrays.len() > MOST_LABELS
            && let Some((&smallest, _)) = self.arrays.iter().rev().min_by_key(|(_, (_, bytes, _))| bytes)
        {
            self.arrays.remove(&smallest);
        }
    }

    fn add(&mut self, access: &TracedAccess) {
        // A bulk access is drawn in pieces, at most one for each row.
        let piece = access.values.div_ceil(ROWS).max(1);
        for first in (0..access.values).step_by(piece) {
            let (address, values) = (
                access.address + (first * access.value_bytes) as u64,
                piece.min(access.values - first) as u64,
            );
            self.make_room(address);
            let (column, row) =
                ((self.time >> self.time_shift) as usize, (address >> self.address_shift) as usize);
            self.cells[column][row][access.kind as usize] += values;
            self.time += values;
        }
    }

    fn make_room(&mut self, address: u64) {
        let sum = |a: [u64; 2], b: [u64; 2]| [a[0] + b[0], a[1] + b[1]];
        while self.time >> self.time_shift >= COLUMNS as u64 {
            self.cells = self
                .cells
                .chunks(2)
                .map(|pair| std::array::from_fn(|row| sum(pair[0][row], pair[1][row])))
                .collect();
            self.cells.resize(COLUMNS, [[0; 2]; ROWS]);
            self.time_shift += 1;
        }
        while address >> self.address_shift >= ROWS as u64 {
            for column in &mut self.cells {
                *column = std::array::from_fn(|row| {
                    if row < ROWS / 2 { sum(column[2 * row], column[2 * row + 1]) } else { [0; 2] }
                });
            }
            self.address_shift += 1;
        }
        self.last_address = self.last_address.max(address);
    }

    fn draw(&self, title: &str) -> String {
        let columns = ((self.time.saturating_sub(1) >> self.time_shift) as usize + 1).min(COLUMNS);
        let rows = (self.last_address >> self.address_shift) as usize + 1;
        let mut svg = Svg::new(800.0, TOP + HEIGHT + 30.0, title);
        let (across, down) = (WIDTH / columns as f64, HEIGHT / rows as f64);
        svg.element(format_args!("<g transform=\"translate({LEFT} {TOP}) scale({across:.4} {down:.4})\" shape-rendering=\"crispEdges\">"));
        let most = self.cells.iter().flatten().flatten().copied().max().unwrap_or(0);
        for (kind, _, colour) in LAYERS {
            for (shade, path) in self.paths(kind, most, columns, rows).iter().enumerate() {
                svg.element(format_args!(
                    "<path fill=\"{colour}\" opacity=\"{}\" d=\"{path}\"/>",
                    (shade + 1) as f64 / SHADES as f64
                ));
            }
        }
        svg.element(format_args!("</g>"));
        let (right, bottom) = (LEFT + WIDTH, TOP + HEIGHT);
        svg.line(&[(LEFT, TOP), (right, TOP), (right, bottom), (LEFT, bottom), (LEFT, TOP)], INK, 1.0, false);
        svg.text(
            (LEFT, bottom + 20.0),
            Anchor::Start,
            INK,
            &format!("time → ({} accesses), address ↓", abbreviated(self.time as f64)),
        );
        for (position, (_, name, colour)) in LAYERS.into_iter().enumerate() {
            svg.text((right - 50.0 + 50.0 * position as f64, bottom + 20.0), Anchor::End, colour, name);
        }
        let height_of = |address: u64| TOP + down * address as f64 / (1u64 << self.address_shift) as f64;
        let named: Vec<_> = self
            .arrays
            .values()
            .filter(|(address, _, name)| !name.is_empty() && *address <= self.last_address)
            .collect();
        let middles: Vec<f64> =
            named.iter().map(|(address, bytes, _)| height_of(address + bytes / 2).min(bottom)).collect();
        let mut heights = middles.clone();
        spread(&mut heights, 15.0, bottom);
        for (((_, _, name), middle), height) in named.into_iter().zip(middles).zip(heights) {
            svg.line(&[(right, middle), (right + 12.0, height)], INK, 0.7, false);
            svg.text((right + 16.0, height + 4.0), Anchor::Start, INK, name);
        }
        svg.finish()
    }

    /// For each shade, the outline of its cells. The scale is logarithmic.
    fn paths(&self, kind: AccessKind, most: u64, columns: usize, rows: usize) -> [String; SHADES] {
        let shade_of = |count: u64| {
            (count > 0).then(|| (SHADES as f64 * (count as f64).ln() / (most as f64 + 1.0).ln()) as usize)
        };
        let mut paths = [const { String::new() }; SHADES];
        for row in 0..rows {
            let shades: Vec<_> =
                self.cells[..columns].iter().map(|column| shade_of(column[row][kind as usize])).collect();
            let mut column = 0;
            for run in shades.chunk_by(|a, b| a == b) {
                if let Some(shade) = run[0] {
                    let _ = write!(paths[shade.min(SHADES - 1)], "M{column} {row}h{0}v1h-{0}z", run.len());
                }
                column += run.len();
            }
        }
        paths
    }
}
