//! Building a graph in whole pages.
//!
//! The first pass counts the arcs of each range of tails, and the second logs each in its range's
//! bucket. A bucket's rows are then filled a window at a time in small memory, by scans of the bucket.
//! One that would take too many scans is distributed again first.

use core::ops::Range;

use aram_core::{Array, Error, Memory, Slice, Small, WORD_BYTES};
use aram_macros::{Element, aram};

use super::{
    Arc, Span, Weight,
    source::{Pass, Rows, passes_differ},
};
use crate::pages::{Buckets, Reader, buffer_len, until_page_end};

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

pub(super) fn suits<M: Memory>(memory: &M) -> bool {
    let page = memory.model().page_bytes() / WORD_BYTES;
    page > 1 && memory.small_free() / page.max(8) >= LEAST_PAGES
}

pub(super) fn build<W: Weight, M: Memory>(
    memory: &M,
    vertices: usize,
    pass: &mut Pass<'_, W>,
) -> Result<Rows<W, M>, Error> {
    let (log, width) = distribute(memory, 0..vertices, &mut |visit| {
        let logged =
            |tail, arc: Arc<W>| Logged { tail: tail as u32, head: arc.head, rank: arc.weight.rank() };
        pass(&mut |tail, arc| visit(logged(tail, arc)))
    })?;
    let spans = memory.zeroed(vertices)?.named("graph spans");
    let mut rows = (spans, memory.zeroed(log.len())?.named("graph arcs"));
    write_buckets(&mut rows, &log, 0..vertices, width, 0)?;
    Ok(rows)
}

type Feed<'a> = dyn FnMut(&mut dyn FnMut(Logged) -> Result<(), Error>) -> Result<usize, Error> + 'a;

/// Logs the arcs in buckets of consecutive `tails`. Also returns how many tails a bucket has.
#[aram]
fn distribute<M: Memory>(
    memory: &M,
    tails: Range<usize>,
    feed: &mut Feed<'_>,
) -> Result<(Array<Logged, M>, usize), Error> {
    let page = buffer_len::<Logged>(memory.model());
    let most = (memory.small_free() - 2 * page) / (2 * page + 2);
    let mut width = tails.len().div_ceil(most).max(1);
    let mut sizes = memory.small::<usize>(tails.len().div_ceil(width))?;
    let arcs = feed(&mut |arc| {
        sizes[(arc.tail as usize - tails.start) / width] += 1;
        Ok(())
    })?;
    while sizes.len() > 2 && sizes.len() * LEAST_BUCKET_PAGES * page > arcs {
        for pair in 0..sizes.len().div_ceil(2) {
            sizes[pair] = sizes[2 * pair] + sizes.get(2 * pair + 1).unwrap_or(0);
        }
        sizes.truncate(sizes.len().div_ceil(2));
        width *= 2;
    }
    let mut buckets = Buckets::new(memory, sizes)?;
    feed(&mut |arc| {
        let bucket = (arc.tail as usize - tails.start) / width;
        if buckets.would_overrun(bucket) {
            return Err(passes_differ());
        }
        buckets.push(bucket, arc);
        Ok(())
    })?;
    Ok((buckets.finish(), width))
}

/// Writes the rows of `tails`, whose first arc goes to the position `first`.
fn write_buckets<W: Weight, M: Memory>(
    rows: &mut Rows<W, M>,
    log: &Slice<Logged, M>,
    tails: Range<usize>,
    width: usize,
    first: usize,
) -> Result<(), Error> {
    let memory = log.memory();
    let mut start = 0;
    for low in tails.clone().step_by(width) {
        let tails = low..tails.end.min(low + width);
        let len = log.view(start..).partition_point(|arc| (arc.tail as usize) < tails.end);
        let bucket = log.view(start..start + len);
        // Beside a reader, the room is shared between the rows of some tails and a window of their arcs.
        let room = memory.small_free() * WORD_BYTES - memory.model().page_bytes();
        let group = (room / 2 / size_of::<Span>()).min(tails.len());
        let window = (room - group * size_of::<Span>()) / size_of::<Arc<W>>();
        let scans = (2 * tails.len().div_ceil(group) + len / window) as u64;
        if tails.len() > 1 && len > window && scans > LEAST_SCANS.max(memory.model().omega()) {
            let (finer, width) = distribute(memory, tails.clone(), &mut |visit| {
                Reader::new(&bucket)?.try_for_each(visit).map(|()| len)
            })?;
            write_buckets(rows, &finer, tails, width, first + start)?;
        } else {
            let (mut low, mut position) = (low, first + start);
            while low < tails.end {
                let high = low + piece(&rows.0.view(low..tails.end), group);
                (position, low) = (write_rows(rows, &bucket, low..high, position, window)?, high);
            }
        }
        start += len;
    }
    Ok(())
}

/// Writes the rows of `tails` from a log that holds their arcs, among others. Returns where they end.
#[aram]
fn write_rows<W: Weight, M: Memory>(
    (spans, arcs): &mut Rows<W, M>,
    log: &Slice<Logged, M>,
    tails: Range<usize>,
    first: usize,
    window: usize,
) -> Result<usize, Error> {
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

    let mut held: Small<Arc<W>, M> = log.memory().small(window.min(end - first))?;
    // A lone tail's arcs are in order already, so each window goes on where the last stopped.
    let in_order = tails.len() == 1 && log.len() == end - first;
    let mut low = first;
    while low < end {
        let len = piece(&arcs.view(low..end), window);
        let skipped = if in_order { low - first } else { 0 };
        for row in 0..rows.len() {
            rows[row].end = rows[row].start + skipped as u32;
        }
        let part = log.view(skipped..if in_order { skipped + len } else { log.len() });
        for Logged { tail, head, rank } in
            Reader::new(&part)?.filter(|arc| tails.contains(&(arc.tail as usize)))
        {
            let row = tail as usize - tails.start;
            let position = rows[row].end;
            rows[row].end = position + 1;
            if (low..low + len).contains(&(position as usize)) {
                held[position as usize - low] = Arc { head, weight: W::from_rank(rank) };
            }
        }
        arcs.view_mut(low..low + len).copy_from(&held.view(..len));
        low += len;
    }
    Ok(end)
}

/// How much of `rest` to write next: all of it, or up to the end of a page.
fn piece<T: aram_core::Element, M: Memory>(rest: &Slice<T, M>, most: usize) -> usize {
    if rest.len() <= most { rest.len() } else { until_page_end(rest, most) }
}
