//! A transform that is planned once and run many times.

use super::bluestein::{Convolution, Filter};
use super::roots::root;
use super::schedule::Schedule;
use super::textbook::textbook;
use super::*;
use crate::planner;

/// Tables take at most this part of the free small memory, and so leave room for other plans.
pub(super) const TABLE_SHARE: usize = 8;

/// A transform of one length at no more Q than [`auto`](super::auto), with all that does not depend on
/// the values worked out ahead.
///
/// While it lives it holds tables of twiddle factors in at most an eighth of the free small memory, and
/// only if that adds nothing to Q. For a length that goes through Bluestein's convolution it holds about
/// 3n values, and saves one transform in three.  Unless they fit in that eighth, they are in large memory, and
/// every run reads them.
///
/// ```
/// use aram::{fft::{Complex, Direction, Plan}, prelude::*};
///
/// let memory = Ram::default();
/// let plan = Plan::new(&memory, 1024, Direction::Forward)?;
/// let mut spectrum = memory.zeroed(1024)?;
/// for level in [1.0, 2.0] {
///     plan.run(&memory.array_from(&[Complex::<f64>::from(level); 1024])?, &mut spectrum)?;
///     assert_eq!(spectrum[0].re, 1024.0 * level);
/// }
/// # Ok::<(), aram::Error>(())
/// ```
pub struct Plan<T: Float, M: Memory> {
    len: usize,
    direction: Direction,
    schedule: Option<Schedule>,
    /// The values of small memory that a run takes.
    room: usize,
    /// Whether it runs a value at a time. Its roots are then those of the whole length.
    is_short: bool,
    roots: Small<Complex<f64>, M>,
    twiddles: Small<Lanes<T>, M>,
    filter: Option<Filter<T, M>>,
}

impl<T: Float, M: Memory> Plan<T, M> {
    /// A plan for `len` values in `memory`. Any M will do.
    ///
    /// # Errors
    /// The memory's error if the tables of a convolution do not fit.
    pub fn new(memory: &M, len: usize, direction: Direction) -> Result<Self> {
        // No array is this long, and the convolution's length would overflow.
        if len > isize::MAX as usize / size_of::<Complex<T>>() {
            return Err(Error::OutOfMemory { bytes: len as u128 * size_of::<Complex<T>>() as u128 });
        }
        let _set_aside = planner::keep_to_cache(memory, len * size_of::<Complex<T>>());
        let limits = Limits::of::<T>(memory);
        let schedule = Convolution::of_whole(len, limits)
            .map(Schedule::Convolved)
            .or_else(|| Some(planner::fft::schedule(len, limits)?.1));
        // The passes that tables may serve, and the values of small memory that a run takes beside their tile.
        let (passes, signal, filter) = match &schedule {
            Some(Schedule::Direct(passes)) => (Some(passes).filter(|passes| passes.is_single()), 0, None),
            Some(Schedule::Convolved(it)) => {
                (it.small_passes(), padded_len(len), Some(it.filter(memory, Some(limits))?))
            }
            None => (None, 0, None),
        };
        let (mut room, mut rows, mut is_short) = (limits.room, [0; 2], false);
        if let Some(passes) = passes {
            let shape @ Shape { height, lanes, sweeps, .. } = passes.first.shape;
            let held = limits.room - Limits::of::<T>(memory).room;
            room = shape.vectors() * LANES + signal;
            // A cache of pages needs the rest.
            let cached = if limits.page > 1 { passes.len + 2 * limits.page } else { 0 };
            let spare =
                limits.room.saturating_sub(room + cached).min(limits.room / TABLE_SHARE).saturating_sub(held);
            let root_values = size_of::<Complex<f64>>() / size_of::<Complex<T>>();
            let has_twiddles = matches!(lanes, LanesHold::Butterflies(_)) && sweeps == 1;
            let tables = [(root_values, true), (root_values + LANES, has_twiddles)];
            rows = tables.map(|(values, used)| if used && values * height <= spare { height } else { 0 });
            // A tile is faster only if butterflies fill it, a whole vector of rows at a time.
            is_short = len <= tiny::LONGEST_PLANNED
                && !(has_twiddles && len >= LANES * LANES)
                && rough_part(len) == 1
                && root_values * len <= spare;
            if is_short {
                rows = [len, 0];
            }
        }
        let (mut roots, mut twiddles) = (memory.small(rows[0])?, memory.small(rows[1])?);
        let exponents = Exponents::of_residues(0, passes.map_or(len, |passes| passes.len));
        (0..rows[0]).for_each(|row| roots.set(row, root(row, rows[0])));
        (0..rows[1]).for_each(|row| twiddles.set(row, exponents.roots(row).rounded()));
        Ok(Self { len, direction, schedule, room, is_short, roots, twiddles, filter })
    }

    /// Transforms `input` into `output`. If small memory has filled up since the plan was made, it plans
    /// its passes afresh for the rest.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if a length is not the plan's, or the memory's error if scratch space does
    /// not fit.
    pub fn run(&self, input: &Slice<Complex<T>, M>, mut output: &mut Slice<Complex<T>, M>) -> Result<()> {
        let (memory, len, direction) = (input.memory(), input.len(), self.direction);
        check_lengths(len, output.len())?;
        if len != self.len {
            return Err(Error::invalid_input(format!(
                "a plan for {} values cannot transform {len}",
                self.len
            )));
        }
        if tiny::takes::<T>(memory, len) {
            tiny::transform(input, output, direction);
            return Ok(());
        }
        let limits = Limits::of::<T>(memory);
        if self.is_short && limits.room >= self.room {
            tiny::with_roots::<T, M, { tiny::LONGEST_PLANNED }>(
                input,
                output,
                direction,
                self.roots.as_slice(),
            );
            return Ok(());
        }
        let afresh;
        let (schedule, tables) = if limits.room >= self.room {
            (&self.schedule, Tables { roots: self.roots.as_slice(), twiddles: self.twiddles.as_slice() })
        } else {
            afresh = planner::fft::schedule(len, limits).map(|(_, schedule)| schedule);
            (&afresh, Tables::NONE)
        };
        match (schedule, &self.filter) {
            (Some(Schedule::Direct(passes)), _) => {
                passes.run(memory, Some(&input), &mut output, direction, tables)
            }
            (Some(Schedule::Convolved(convolution)), Some(filter)) => {
                convolution.run(memory, filter, &input, &mut output, direction, tables)
            }
            (Some(schedule), None) => schedule.run(input, output, direction),
            (None, _) => textbook(input, output, direction),
        }
    }
}

summarised!([T: Float, M: Memory] Plan<T, M>, |it| len: it.len, direction: it.direction);
