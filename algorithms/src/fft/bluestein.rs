//! Bluestein's transform of any length. As jk = (j² + k² − (k − j)²)/2, a transform is a convolution with
//! a chirp, and that can be padded to a length with small factors.

use alloc::boxed::Box;

use super::fused::Fused;
use super::plan::TABLE_SHARE;
use super::roots::{CHIRPS, Chirp};
use super::*;

/// A shorter one is summed faster than it is convolved.
const LEAST_ROUGH_PART: usize = 31;

pub(crate) struct Convolution {
    len: usize,
    pub cost: f64,
    /// Those of the padded length.
    passes: Passes,
    /// A cheaper way than two transforms by those.
    fused: Option<Box<Fused>>,
    /// How many padded arrays small memory holds beside the tile: the signal, and then the response.
    small_arrays: usize,
}

/// What a convolution needs that does not depend on the input.
pub(crate) struct Filter<T: Float, M: Memory> {
    /// The transform of the conjugate chirp.
    response: Values<T, M>,
    /// Without it, the chirp is computed wherever it is needed.
    chirp: Option<Values<T, M>>,
}

impl Convolution {
    pub fn cheapest(len: usize, limits: Limits, recompute: bool) -> Box<Self> {
        let plans = [2, 1, 0].into_iter().filter_map(|arrays| Self::new(len, arrays, limits, recompute));
        let cheapest = plans.min_by(|a, b| a.cost.total_cmp(&b.cost));
        cheapest.expect("the factors of a padded length fit in one vector")
    }

    /// For a plan, if a tile would leave lanes idle on the rough part of `len`, and this costs no more Q.
    pub fn of_whole(len: usize, limits: Limits) -> Option<Box<Self>> {
        let rough = rough_part(len);
        let is_faster = rough >= LEAST_ROUGH_PART && len / rough < LANES;
        let is_free = limits.page == 1 && Self::has_small_tables(len, limits);
        aram_hooks::paused(|| (is_faster && is_free).then(|| Self::new(len, 2, limits, false))?)
    }

    /// Whether a plan keeps its filter in small memory.
    fn has_small_tables(len: usize, limits: Limits) -> bool {
        padded_len(len) + len <= limits.room / TABLE_SHARE
    }

    /// Boxed, so that comparing plans takes little stack.
    fn new(len: usize, small_arrays: usize, limits: Limits, recompute: bool) -> Option<Box<Self>> {
        let padded = padded_len(len);
        let room =
            limits.room.checked_sub(padded.checked_mul(small_arrays)?).filter(|&room| room >= LANES)?;
        let (limits, n, m) = (Limits { room, ..limits }, len as f64, padded as f64);
        let passes = Passes::cheapest(padded, limits, recompute)?;
        // A product reads two arrays and writes one, and so needs a page of cache for each.
        let read = limits.pages(if room >= 3 * limits.page { padded } else { LANES }, 0, LANES);
        let (write, mut fused) = (limits.writing(read), None);
        let cost = match small_arrays {
            0 => {
                let apart = 2.0 * passes.cost + m * (2.0 * read + write);
                fused = Fused::new(padded, limits).filter(|fused| fused.cost < apart);
                passes.cost
                    + fused.as_ref().map_or(apart, |fused| fused.cost)
                    + n * (2.0 * read + 4.0 * write)
            }
            _ if !passes.fit() => return None,
            1 => (n + m) * (read + write),
            _ => n * (read + write),
        };
        Some(Box::new(Self { len, cost, passes, fused, small_arrays }))
    }

    /// In passes over one value. Fused, the two transforms and their product take four.
    pub fn time(&self) -> f64 {
        let padded = self.passes.len as f64;
        self.passes.time()
            + if self.fused.is_some() { 4.0 * padded } else { 2.0 * self.passes.time() + padded }
    }

    /// Its passes, if the signal is in small memory.
    pub fn small_passes(&self) -> Option<&Passes> {
        (self.small_arrays > 0).then_some(&self.passes)
    }

    /// A filter that is `kept` by a plan with those limits has its chirp ready, and leaves most of small memory free.
    pub fn filter<T: Float, M: Memory>(&self, memory: &M, kept: Option<Limits>) -> Result<Filter<T, M>> {
        let (len, padded) = (self.len, self.passes.len);
        let mut taps = values(memory, padded, self.small_arrays > 0, "chirp")?;
        let (chirp, conjugate) = (Chirp::new(len), Factors(T::one(), -T::one()));
        generate(taps.store(), 0..len, &chirp, 0, conjugate);
        // The chirp has a period of 2n, so that is where its negative indices end.
        generate(taps.store(), padded + 1 - len..padded, &chirp, len + 1, conjugate);
        let mut filter = Filter { response: taps, chirp: None };
        let is_small =
            self.small_arrays == 2 && kept.is_none_or(|limits| Self::has_small_tables(len, limits));
        if !is_small {
            let mut response = values(memory, padded, false, "response")?;
            self.passes.run(
                memory,
                Some(filter.response.load()),
                response.store(),
                Direction::Forward,
                Tables::NONE,
            )?;
            filter.response = response;
        } else {
            self.passes.run(memory, None, filter.response.store(), Direction::Forward, Tables::NONE)?;
        }
        if kept.is_some() {
            let table = filter.chirp.insert(values(memory, len, is_small, "chirp")?);
            generate(table.store(), 0..len, &chirp, 0, Factors::none());
        }
        Ok(filter)
    }

    #[inline(never)]
    pub fn run<T: Float, M: Memory>(
        &self,
        memory: &M,
        filter: &Filter<T, M>,
        input: &dyn Source<T>,
        output: &mut dyn Target<T>,
        direction: Direction,
        tables: Tables<T>,
    ) -> Result<()> {
        let (len, padded) = (self.len, self.passes.len);
        let ([before, after], none) = (direction.factors(len), Factors::none());
        let chirp = filter.chirp.as_ref().map(Values::load);
        let product = |len, source: Option<&dyn Source<T>>, by, factors, target: &mut dyn Target<T>| {
            vectorised!(|simd| multiply(simd, len, source, by, factors, target));
        };
        let response = Some(filter.response.load());
        let mut signal = values(memory, padded, self.small_arrays > 0, "chirped signal")?;
        product(len, Some(input), chirp, [before, none], signal.store());
        if let Some(fused) = &self.fused {
            fused.run(memory, signal.store(), filter.response.load())?;
        } else if self.passes.fit() {
            self.passes.run(memory, None, signal.store(), Direction::Forward, tables)?;
            product(padded, None, response, [none; 2], signal.store());
            self.passes.run(memory, None, signal.store(), Direction::Inverse, tables)?;
        } else {
            let mut spectrum = values(memory, padded, false, "spectrum")?;
            self.passes.run(memory, Some(signal.load()), spectrum.store(), Direction::Forward, tables)?;
            product(padded, None, response, [none; 2], spectrum.store());
            self.passes.run(memory, Some(spectrum.load()), signal.store(), Direction::Inverse, tables)?;
        }
        product(len, Some(signal.load()), chirp, [none, after], output);
        Ok(())
    }
}

fn values<T: Float, M: Memory>(memory: &M, len: usize, is_small: bool, name: &str) -> Result<Values<T, M>> {
    Scratch::new(memory, name, len, if is_small { usize::MAX } else { 0 })
}

type Values<T, M> = Scratch<Complex<T>, M>;

impl<T: Float, M: Memory> Values<T, M> {
    fn load(&self) -> &dyn Source<T> {
        match self {
            Self::Small(values) => values,
            Self::Large(values) => values,
        }
    }

    fn store(&mut self) -> &mut dyn Target<T> {
        match self {
            Self::Small(values) => values,
            Self::Large(values) => values,
        }
    }
}

/// The vectors that are generated or multiplied at a time.
const BLOCK: usize = CHIRPS / LANES;

/// The block of values from `start`, as far as `end`.
fn block<T>(start: usize, end: usize, factors: Factors<T>) -> Grid<T> {
    Grid { start, rows: 1, stride: 0, lanes: 0..CHIRPS.min(end - start), factors }
}

/// Fills `range` with the chirp from its `first` value on.
fn generate<T: Float>(
    target: &mut dyn Target<T>,
    range: Range<usize>,
    chirp: &Chirp,
    first: usize,
    factors: Factors<T>,
) {
    for start in range.clone().step_by(CHIRPS) {
        target.store(
            &block(start, range.end, factors),
            &Levels::NONE,
            &chirp.from(start - range.start + first),
        );
    }
}

/// Writes the first `len` values of `source`, or else of `target`, times those of `by`, or else the chirp.
#[inline(always)]
fn multiply<T: Float, S: Simd>(
    simd: S,
    len: usize,
    source: Option<&dyn Source<T>>,
    by: Option<&dyn Source<T>>,
    [before, after]: [Factors<T>; 2],
    target: &mut dyn Target<T>,
) {
    let (mut values, mut weights) = ([Lanes::zero(); BLOCK], [Lanes::zero(); BLOCK]);
    let mut chirp = None;
    for start in (0..len).step_by(CHIRPS) {
        match by {
            Some(by) => by.load(&block(start, len, Factors::none()), None, &mut weights),
            None => weights = chirp.get_or_insert_with(|| Chirp::new(len)).from(start),
        }
        source.unwrap_or(target).load(&block(start, len, before), None, &mut values);
        for (value, weight) in values.iter_mut().zip(&weights) {
            value.multiply(simd, weight);
        }
        target.store(&block(start, len, after), &Levels::NONE, &values);
    }
}
