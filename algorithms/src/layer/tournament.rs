//! A tree of losers in small memory: the least head of k runs, in log k comparisons a key.

use crate::prelude::*;

/// The bytes that a tournament keeps for each run, beside its head.
pub const ENTRY_BYTES: usize = size_of::<u32>();
pub const MAX_RUNS: usize = 1 << 30;

/// Set in an entry whose run has ended. It loses every match without a comparison.
const ENDED: u32 = 1 << 31;
const VACANT: u32 = u32::MAX;
/// A head of up to this size goes up the tree by value, so that no match waits for a load. A wider one would take
/// longer to copy.
const MOST_CARRIED_BYTES: usize = 32;

pub struct Tournament<T: Element, M: Memory> {
    heads: Small<T, M>,
    /// Entry 0 is the winner. Entry i is the loser at node i, whose children are 2i and 2i + 1;
    /// the rth of k runs is the leaf k + r.
    entries: Small<u32, M>,
    runs: Range<usize>,
}

impl<T: Element, M: Memory> Tournament<T, M> {
    pub fn new(memory: &M, capacity: usize) -> Result<Self> {
        Ok(Self { heads: memory.small(capacity)?, entries: memory.small(capacity)?, runs: 0..0 })
    }

    pub fn head(&self, run: usize) -> T {
        self.heads[run]
    }

    /// Heads stay from one merge to the next.
    pub fn set_head(&mut self, run: usize, head: T) {
        self.heads.set(run, head);
    }

    /// The node above a run.
    fn parent(&self, run: usize) -> usize {
        (self.runs.end - self.runs.start + run - self.runs.start) / 2
    }

    /// Starts a merge of `runs`. Those that have a head must have been given it.
    pub fn start(
        &mut self,
        runs: Range<usize>,
        has_head: impl Fn(usize) -> bool,
        mut less: impl FnMut(&T, &T) -> bool,
    ) {
        self.runs = runs.clone();
        self.entries.view_mut(..runs.len().max(1)).fill(VACANT);
        for run in runs {
            let (mut winner, mut node) =
                (run as u32 | if has_head(run) { 0 } else { ENDED }, self.parent(run));
            // The first to reach a node waits there for the winner of the other subtree.
            while node > 0 && self.entries[node] != VACANT {
                let [a, b] =
                    [winner, self.entries[node]].map(|entry| (entry, self.heads[(entry & !ENDED) as usize]));
                let loser;
                ((winner, _), loser) = play(a, b, &mut less);
                self.entries.set(node, loser);
                node /= 2;
            }
            self.entries.set(node, winner);
        }
    }

    /// The run with the least head, the earliest if they tie, and that head. None once all have ended.
    #[inline(always)]
    pub fn winner(&self) -> Option<(usize, T)> {
        // An entry that has ended is past the end of the heads.
        let run = self.entries[0] as usize;
        self.heads.get(run).map(|head| (run, head))
    }

    /// Gives the winning run its next head, or ends it.
    #[inline(always)]
    pub fn advance(&mut self, run: usize, head: Option<T>, mut less: impl FnMut(&T, &T) -> bool) {
        let mut winner = run as u32;
        match head {
            Some(head) => self.heads.set(run, head),
            None => winner |= ENDED,
        }
        let node = self.parent(run);
        self.heads.memory().charge_small(1 + (2 * node + 1).ilog2() as usize * (2 + words_of::<T>()));
        let (heads, entries) = (self.heads.as_slice(), self.entries.as_mut_slice());
        if const { size_of::<T>() <= MOST_CARRIED_BYTES } {
            replay(entries, node, winner, |run| heads[run], less);
        } else {
            replay(entries, node, winner, |run| &heads[run], |a, b| less(a, b));
        }
    }
}

/// Plays the matches of `entry` from `node` up.
#[inline(always)]
fn replay<K: Copy>(
    entries: &mut [u32],
    mut node: usize,
    entry: u32,
    head: impl Fn(usize) -> K,
    mut less: impl FnMut(&K, &K) -> bool,
) {
    let with_head = |entry: u32| (entry, head((entry & !ENDED) as usize));
    let mut winner = with_head(entry);
    while node > 0 {
        (winner, entries[node]) = play(winner, with_head(entries[node]), &mut less);
        node /= 2;
    }
    entries[0] = winner.0;
}

/// Takes two entries with their heads, and returns the winner, then the loser's entry.
#[inline(always)]
fn play<T: Copy>(a: (u32, T), b: (u32, T), less: &mut impl FnMut(&T, &T) -> bool) -> ((u32, T), u32) {
    // The earlier run wins unless the later one's head is less. An entry that has ended counts as later.
    let (earlier, later) =
        (select_unpredictable(a.0 < b.0, a.1, b.1), select_unpredictable(a.0 < b.0, b.1, a.1));
    let upset = (a.0 | b.0) & ENDED == 0 && less(&later, &earlier);
    let a_wins = (a.0 < b.0) != upset;
    let (winner, key) = (select_unpredictable(a_wins, a.0, b.0), select_unpredictable(a_wins, a.1, b.1));
    ((winner, key), a.0 ^ b.0 ^ winner)
}
