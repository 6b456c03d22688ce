//! How one pass lays its transforms out in small memory, and what that costs.

use super::*;

/// Unless pages call for more, a tile of columns is at most this many vectors wide: enough to stream.
const MAX_COLUMN_VECTORS: usize = 4;
/// A tile of sums costs a multiplication an input for each vector of its width, so it is wider than this
/// only to hold a rough part.
const MAX_SUM_VECTORS: usize = 4;
/// The butterflies that fill enough of a vector to be worth a tile of their own.
const LANE_RADICES: [usize; 3] = [8, 7, 5];
/// Such a tile adds up its sweeps by Horner's rule, whose error grows with their number.
const MAX_BUTTERFLY_SWEEPS: usize = 16;
/// Convolving a rough part takes about as long as summing so many terms for each value.
const CONVOLUTION_TERMS: f64 = 24.0;

/// The machine as a transform sees it: sizes are in values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// The free small memory.
    pub room: usize,
    /// 1 if a page holds no more than a value.
    pub page: usize,
    pub omega: f64,
}

impl Limits {
    pub fn of<T: Float>(memory: &impl Memory) -> Self {
        let (machine, bytes) = (Machine::of(memory), size_of::<Complex<T>>());
        let (room, page) = (machine.free_bytes / bytes, (machine.page_bytes() / bytes).max(1));
        Self { room, page, omega: machine.omega() }
    }

    /// The limits of `memory`, having checked that it holds a tile.
    pub fn requiring<T: Float>(memory: &impl Memory, algorithm: &'static str) -> Result<Self> {
        memory.require_small(algorithm, words_of::<Lanes<T>>()).map(|_| Self::of::<T>(memory))
    }

    /// Whether a tile leaves room to cache the page that is being read or written.
    fn caches_a_page(self) -> bool {
        self.page > 1 && self.room >= self.page + LANES
    }

    /// The most vectors in a tile.
    pub fn vectors(self) -> usize {
        (self.room - if self.caches_a_page() { self.page } else { 0 }) / LANES
    }

    /// The pages touched for each value, by runs of `len` values that start at multiples of `aligned`.
    /// Without a cache, a run ends with each access, of `at_once` values.
    pub fn pages(self, len: usize, aligned: usize, at_once: usize) -> f64 {
        let len = if self.caches_a_page() { len } else { len.min(at_once) };
        let aligned = 1 << (len | aligned | self.page).trailing_zeros();
        (1.0 + (len - aligned) as f64 / self.page as f64) / len as f64
    }

    /// The Q of writing so many pages. One that is written piece by piece is read first.
    pub fn writing(self, pages: f64) -> f64 {
        pages * (self.omega + f64::from(self.page > 1))
    }
}

/// How a pass lays its transforms of `radix` values out in a tile of `height` × `width` vectors.
///
/// Each lane makes the outputs of one transform that leave one *residue* modulo `radix / height`. For
/// residues that have no lane the inputs are read again, in another *sweep*.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub radix: usize,
    pub height: usize,
    pub width: usize,
    pub lanes: LanesHold,
    pub sweeps: usize,
    /// Q for each value.
    pub cost: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LanesHold {
    /// The same residue of neighbouring transforms.
    Columns,
    /// So many neighbouring residues of the only transform, from butterflies of that size.
    Butterflies(usize),
    /// Neighbouring residues of one transform, each summed by its definition.
    Sums,
}

/// Where a pass stands in a transform of `len` values.
#[derive(Clone, Copy)]
pub(crate) struct Stage {
    pub len: usize,
    pub radix: usize,
    /// The product of the radices of the earlier passes.
    pub finished: usize,
}

impl Shape {
    /// The cheapest shape, and of those the fastest. Without `recompute`, of those with one sweep.
    pub fn cheapest(stage: Stage, limits: Limits, recompute: bool) -> Option<Self> {
        let (Stage { len, radix, .. }, vectors) = (stage, limits.vectors());
        let (columns, rough) = (len / radix, rough_part(radix));
        let mut best: Option<(Self, (f64, f64))> = None;
        let mut consider = |lanes, height: usize, width, sweeps: usize, work: f64| {
            let idle = LANES as f64
                / (radix / height * if lanes == LanesHold::Columns { columns } else { 1 }).min(LANES) as f64;
            let work =
                work + if rough > 1 && height.is_multiple_of(rough) { CONVOLUTION_TERMS * idle } else { 0.0 };
            let mut shape = Self { radix, height, width, lanes, sweeps, cost: 0.0 };
            shape.cost = shape.cost(stage, limits);
            if (recompute || sweeps == 1) && best.is_none_or(|(_, least)| (shape.cost, work) < least) {
                best = Some((shape, (shape.cost, work)));
            }
        };
        // The rough part is either summed into the residues, or convolved in the rows.
        let parts = [1, rough].into_iter().take(1 + usize::from(rough > 1));
        for (height, part) in
            parts.flat_map(|part| divisors(radix / rough).map(move |smooth| (smooth * part, part)))
        {
            let (residues, room) = (radix / height, vectors.saturating_sub(rough::vectors(part)) / height);
            if room == 0 || height > Levels::MOST_ROWS {
                continue;
            }
            if columns > 1 {
                let widest = room.min(columns.div_ceil(LANES));
                let widest = widest.min(MAX_COLUMN_VECTORS.max(16 * (limits.page - 1) / LANES));
                for width in [widest, 1 << widest.ilog2()] {
                    consider(
                        LanesHold::Columns,
                        height,
                        width,
                        residues,
                        (residues * LANES) as f64 / columns.min(LANES) as f64,
                    );
                }
            } else if height >= LANES {
                for size in LANE_RADICES {
                    let sweeps = residues / size;
                    if sweeps * size == residues && sweeps <= MAX_BUTTERFLY_SWEEPS {
                        consider(
                            LanesHold::Butterflies(size),
                            height,
                            1,
                            sweeps,
                            residues as f64 / (size * size) as f64,
                        );
                    }
                }
            }
            let all = residues.div_ceil(LANES);
            let width = all.min(room).min(MAX_SUM_VECTORS.max((rough / part).div_ceil(LANES)));
            consider(
                LanesHold::Sums,
                height,
                width,
                all.div_ceil(width),
                (all * LANES) as f64 + 1.0 / residues as f64,
            );
        }
        best.map(|(shape, _)| shape)
    }

    /// The time for each value, in passes that recompute nothing. The factors are measured on RAM, roughly.
    pub fn time(self) -> f64 {
        match self.lanes {
            LanesHold::Sums => 1.0 + self.sweeps as f64 * (0.7 + 0.3 * self.width as f64),
            _ => 0.5 + 0.5 * self.sweeps as f64,
        }
    }

    /// The tile, and the room to convolve in.
    pub fn vectors(self) -> usize {
        self.height * self.width + rough::vectors(rough_part(self.height))
    }

    pub fn residues(self) -> usize {
        self.radix / self.height
    }

    fn cost(self, Stage { len, radix, finished }: Stage, limits: Limits) -> f64 {
        if limits.page == 1 {
            return self.sweeps as f64 + limits.omega;
        }
        let (columns, lanes, whole) = (len / radix, self.width * LANES, self.sweeps == 1);
        let in_order = |at_once| limits.pages(len, 0, at_once);
        let (reads, writes) = match self.lanes {
            LanesHold::Columns => {
                let (lanes, at_once) = (lanes.min(columns), finished.min(LANES));
                let writes = match lanes / finished {
                    groups @ 1.. if whole => limits.pages(groups * finished * radix, lanes * radix, at_once),
                    // Some rows are cut in two by the end of a group of columns.
                    _ => limits.pages(lanes.min(finished), finished | lanes, at_once),
                };
                let cut = if finished == columns || finished % lanes == 0 || lanes % finished == 0 {
                    0.0
                } else {
                    1.0 / finished.max(lanes) as f64
                };
                (limits.pages(lanes, columns, LANES), writes + cut)
            }
            LanesHold::Butterflies(size) => {
                let (streams, cached) =
                    (self.residues(), (limits.room - self.vectors() * LANES) / limits.page);
                let reads = match cached {
                    _ if len.div_ceil(limits.page) <= cached => in_order(1) / self.sweeps as f64,
                    _ if 2 * streams <= cached => limits.pages(self.height, 0, 1),
                    // Its streams would evict each other.
                    _ => f64::INFINITY,
                };
                (reads, if whole { in_order(size) } else { limits.pages(size, 0, size) })
            }
            LanesHold::Sums => {
                let reads = if columns == 1 {
                    in_order(1)
                } else {
                    limits.pages(len, 0, 1).max(columns as f64 / limits.page as f64).min(1.0)
                };
                let (run, at_once) = (if whole { radix } else { lanes }, self.residues().min(LANES));
                let aligned = if whole { 0 } else { self.residues() };
                (reads, if finished == 1 { limits.pages(run, aligned, at_once) } else { 1.0 })
            }
        };
        self.sweeps as f64 * reads + limits.writing(writes)
    }
}
