//! Building a graph in whole pages.
//!
//! The first pass counts the arcs of each range of tails, and the second logs each in its range's
//! bucket. A bucket's rows are then filled a window at a time in small memory, by scans of the bucket.
//! One that would take too many scans is distributed again first.

use super::source::{Pass, Rows};
use super::{Arc, Span};
use crate::layer::{Distributed, Keyed, fill_by_windows, most_buckets, passes_differ, scramble};
use crate::pages::Reader;
use crate::prelude::*;

/// A reader, two buckets, and what is left over for their counters.
const LEAST_PAGES: usize = 6;
/// Another round writes a bucket again, which is worth at least this many scans of it.
const LEAST_SCANS: u64 = 32;
/// A bucket shares its first and last pages with others, so it should have several.
const LEAST_BUCKET_PAGES: usize = 8;

/// Sixteen bytes, so that a page holds a whole number whatever the weight.
#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Logged {
    tail: u32,
    head: u32,
    rank: u64,
}

impl Keyed for Logged {
    fn key(self) -> usize {
        self.tail as usize
    }
}

pub(super) fn suits<M: Memory>(memory: &M) -> bool {
    let machine = Machine::of(memory);
    machine.has_pages() && machine.free_words() / machine.page_words().max(8) >= LEAST_PAGES
}

pub(super) fn build<W: Weight, M: Memory>(
    memory: &M,
    vertices: usize,
    pass: &mut Pass<'_, W>,
) -> Result<Rows<W, M>> {
    // The sum of a hash of each tail shows whether the passes give the same degrees.
    let mut first_tails = None;
    let log = Distributed::new(memory, 0..vertices, bucket_sizes(memory, vertices), &mut |visit| {
        let mut tails = 0u64;
        pass(&mut |tail, arc| {
            tails = tails.wrapping_add(scramble(tail as u64));
            visit(Logged { tail: tail as u32, head: arc.head, rank: arc.weight.rank() })
        })?;
        if *first_tails.get_or_insert(tails) == tails { Ok(()) } else { Err(passes_differ()) }
    })?;
    let spans = memory.zeroed(vertices)?.named("graph spans");
    let mut rows = (spans, memory.uncleared(log.len())?.named("graph arcs"));
    write_buckets(&mut rows, &log, 0)?;
    Ok(rows)
}

/// The tails in each of as many buckets as there is room for, and the least arcs that a bucket is worth.
fn bucket_sizes(memory: &impl Memory, tails: usize) -> (usize, usize) {
    let width = tails.div_ceil(most_buckets::<Logged>(Machine::of(memory))).max(1);
    (width, LEAST_BUCKET_PAGES * buffer_len::<Logged>(memory.model()))
}

/// Writes the rows of all buckets, whose first arc goes to `position`. Returns where they end.
fn write_buckets<W: Weight, M: Memory>(
    rows: &mut Rows<W, M>,
    log: &Distributed<Logged, M>,
    mut position: usize,
) -> Result<usize> {
    for (tails, bucket) in log.buckets() {
        // Beside a reader, the room is shared between the rows of some tails and a window of their arcs.
        let machine = Machine::of(bucket.memory());
        let room = machine.free_bytes - machine.page_bytes();
        let group = (room / 2 / size_of::<Span>()).min(tails.len());
        let window = (room - group * size_of::<Span>()) / size_of::<Arc<W>>();
        let scans = (2 * tails.len().div_ceil(group) + bucket.len() / window) as u64;
        if tails.len() > 1 && bucket.len() > window && scans > LEAST_SCANS.max(machine.model.omega()) {
            let finer = Distributed::of(&bucket, tails.clone(), bucket_sizes(bucket.memory(), tails.len()))?;
            position = write_buckets(rows, &finer, position)?;
            continue;
        }
        let mut low = tails.start;
        while low < tails.end {
            let high = low + until_page_end(&rows.0.view(low..tails.end), group);
            (position, low) = (write_rows(rows, &bucket, low..high, position, window)?, high);
        }
    }
    Ok(position)
}

/// Writes the rows of `tails` from a log that holds their arcs, among others. Returns where they end.
#[aram]
fn write_rows<W: Weight, M: Memory>(
    (spans, arcs): &mut Rows<W, M>,
    log: &Slice<Logged, M>,
    tails: Range<usize>,
    first: usize,
    window: usize,
) -> Result<usize> {
    let mut rows: Small<Span, M> = log.memory().small(tails.len())?;
    let own =
        |log| Reader::new(log).map(|log| log.filter(|arc: &Logged| tails.contains(&(arc.tail as usize))));
    own(log)?.for_each(|arc| rows[arc.tail as usize - tails.start].end += 1);
    let mut end = first;
    for row in 0..rows.len() {
        let start = end;
        end += rows[row].end as usize;
        rows[row] = Span { start: start as u32, end: end as u32 };
    }
    spans.view_mut(tails.clone()).copy_from(&rows);

    // A lone tail's arcs are in order already, so each window goes on where the last stopped.
    let in_order = tails.len() == 1 && log.len() == end - first;
    fill_by_windows(&mut arcs.view_mut(first..end), window, |start, held| {
        let (skipped, wanted) = (if in_order { start } else { 0 }, first + start..first + start + held.len());
        // A row's end serves as its cursor.
        for row in 0..rows.len() {
            rows[row].end = rows[row].start + skipped as u32;
        }
        let part = log.view(skipped..if in_order { skipped + held.len() } else { log.len() });
        for Logged { tail, head, rank } in Reader::new(&part)?.filter(|arc| tails.contains(&arc.key())) {
            let row = tail as usize - tails.start;
            let position = rows[row].end as usize;
            rows[row].end += 1;
            if wanted.contains(&position) {
                held[position - wanted.start] = Arc { head, weight: W::from_rank(rank) };
            }
        }
        Ok(())
    })?;
    Ok(end)
}
