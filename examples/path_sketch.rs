//! The paper's path sketch, on a grid that is one rectangle. `aram::edit_distance::sketch` is the tuned form.
//!
//! Every M′-th row is a superrow. Its distances are never written: only its segments are, each with the one
//! above that its shortest paths come through. That chain is enough to find the distances again.

use std::mem::replace;

use aram::{Error, SmallMemory, collections::Vector, prelude::*};

/// Its first column, the one after its last, and the index of its parent.
type Segment = [usize; 3];
/// A distance, and the segment above through which the shortest path comes.
type Node = [usize; 2];

const FAR: Node = [usize::MAX / 2, 0];

struct Grid<'a, M> {
    down: &'a Slice<u8, M>,
    across: &'a Slice<u8, M>,
    /// M′: the height of a slab, and the most nodes in a segment.
    side: usize,
}

#[aram]
impl<M: Memory> Grid<'_, M> {
    /// The column beside the slab under `superrow`. Each call moves it to column `j`, and gives its bottom node.
    fn sweep(&self, superrow: usize) -> Result<impl FnMut(usize, Node) -> Node, Error> {
        let rows = superrow * self.side..self.down.len().min((superrow + 1) * self.side);
        let (mut letters, mut column) =
            (self.down.memory().small(rows.len())?, self.down.memory().small(rows.len())?);
        letters.copy_from(&self.down[rows]);
        column.fill(FAR);
        let mut corner = FAR;
        Ok(move |j: usize, mut above: Node| {
            let (letter, mut diagonal) = (self.across.get(j.wrapping_sub(1)), replace(&mut corner, above));
            for row in 0..column.len() {
                let ways =
                    [(above, 1), (column[row], 1), (diagonal, usize::from(Some(letters[row]) != letter))];
                above = ways
                    .iter()
                    .fold(FAR, |best, &([distance, from], step)| best.min([distance + step, from]));
                diagonal = column[row];
                column[row] = above;
            }
            above
        })
    }

    /// The distances to a segment of `superrow`, by sweeps along its chain. It writes nothing.
    fn evaluate(
        &self,
        sketch: &Slice<Segment, M>,
        superrow: usize,
        index: usize,
    ) -> Result<Small<usize, M>, Error> {
        let ([start, end, parent], small) = (sketch[index], SmallMemory::new(self.down.memory()));
        if superrow == 0 {
            return small.array_from_iter(start..end);
        }
        let (first, top) = (sketch[parent][0], self.evaluate(sketch, superrow - 1, parent)?);
        let mut advance = self.sweep(superrow - 1)?;
        let bottom =
            (first..end).map(|j| advance(j, top.get(j - first).map_or(FAR, |distance| [distance, 0]))[0]);
        small.array_from_iter(bottom.skip(start - first))
    }
}

/// The edit distance at unit costs. M is at least 9.
#[aram]
fn path_sketch<M: Memory>(down: &Slice<u8, M>, across: &Slice<u8, M>) -> Result<usize, Error> {
    let (side, width) = (down.memory().small_free() / 9, across.len() + 1);
    let (grid, mut sketch) = (Grid { down, across, side }, Vector::new(down.memory())?);
    sketch.extend((0..width).step_by(side).map(|start| [start, width.min(start + side), 0]))?;
    let (mut segments, mut distance) = (0..sketch.len(), across.len());
    for superrow in 0..down.len().div_ceil(side) {
        let (mut advance, mut open) = (grid.sweep(superrow)?, [0, 0, segments.start]);
        for index in segments.clone() {
            for (j, top) in (sketch[index][0]..).zip(&grid.evaluate(&sketch, superrow, index)?) {
                let [bottom, parent] = advance(j, [top, index]);
                // Shortest paths do not cross, so the parent changes at most once for each segment above.
                if parent != open[2] || j - open[0] == side {
                    sketch.push(replace(&mut open, [j, j, parent]))?;
                }
                (open[1], distance) = (j + 1, bottom);
            }
        }
        sketch.push(open)?;
        segments = segments.end..sketch.len();
    }
    Ok(distance)
}

fn letters(memory: &Counting<Ram>, len: usize, step: usize) -> Result<Array<u8, Counting<Ram>>, Error> {
    memory.array_from_fn(len, |i| b"ACGT"[i * i / step % 4])
}

fn main() -> Result<(), Error> {
    let memory = Counting::new(Ram::new(Model::new(2700, 1000)?));
    let (a, b) = (letters(&memory, 1500, 7)?, letters(&memory, 1500, 11)?);
    let (distance, counts) = memory.measure(|| path_sketch(&a, &b));
    println!("distance {}, {} reads, {} writes", distance?, counts.reads, counts.writes);
    Ok(())
}

#[test]
fn agrees_with_the_library_and_writes_only_segments() -> Result<(), Error> {
    for (m, n, side) in [(0, 5, 1), (5, 0, 2), (9, 14, 1), (40, 31, 7), (400, 500, 100usize)] {
        let memory = Counting::new(Ram::new(Model::new(9 * side, 1000)?));
        let (a, b) = (letters(&memory, m, 7)?, letters(&memory, n, 11)?);
        let (distance, counts) = memory.measure(|| path_sketch(&a, &b));
        assert_eq!(
            distance? as u64,
            aram::edit_distance::sketch(&a, &b, &aram::edit_distance::Weights::UNIT)?
        );
        // Superrow i has at most (i + 1)k segments of three words, and a growing vector writes each up to thrice.
        let (h, k) = (m.div_ceil(side), (n + 1).div_ceil(side));
        assert!(counts.writes as usize <= 9 * k * (h + 1) * (h + 2) / 2, "{counts:?}");
    }
    Ok(())
}
