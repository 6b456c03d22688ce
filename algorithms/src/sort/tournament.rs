//! A tree of losers in small memory: the least head of k runs, in log k comparisons a key.

use core::hint::select_unpredictable;

use aram_core::{Element, Error, Memory, Small, words_of};

use super::order::Order;

/// The bytes that a tournament keeps for each run, beside its head.
pub(super) const ENTRY_BYTES: usize = size_of::<u32>();
pub(super) const MAX_RUNS: usize = 1 << 30;

/// Set in an entry whose run has ended. It loses every match without a comparison.
const ENDED: u32 = 1 << 31;
const VACANT: u32 = u32::MAX;

pub(super) struct Tournament<T: Element, M: Memory> {
    heads: Small<T, M>,
    /// Entry 0 is the winner. Entry i is the loser at node i, whose children are 2i and 2i + 1;
    /// run r is the leaf `runs + r`.
    entries: Small<u32, M>,
    runs: usize,
}

impl<T: Element, M: Memory> Tournament<T, M> {
    pub fn new(memory: &M, capacity: usize) -> Result<Self, Error> {
        Ok(Self { heads: memory.small(capacity)?, entries: memory.small(capacity)?, runs: 0 })
    }

    /// Starts a merge of `runs` runs, none of them empty.
    pub fn start(&mut self, runs: usize, mut head: impl FnMut(usize) -> T, order: &mut impl Order<T>) {
        self.runs = runs;
        self.entries.view_mut(..runs).fill(VACANT);
        for run in 0..runs {
            self.heads.set(run, head(run));
            let (mut winner, mut node) = (run as u32, (runs + run) / 2);
            // The first to reach a node waits there for the winner of the other subtree.
            while node > 0 && self.entries[node] != VACANT {
                let [a, b] =
                    [winner, self.entries[node]].map(|run| (run, self.heads.as_slice()[run as usize]));
                let loser;
                ((winner, _), loser) = play(a, b, order);
                self.entries.set(node, loser);
                node /= 2;
            }
            self.entries.set(node, winner);
        }
    }

    /// The run with the least head, the earliest if they tie, and that head.
    #[inline(always)]
    pub fn winner(&self) -> (usize, T) {
        let run = self.entries[0] as usize;
        (run, self.heads[run])
    }

    /// Gives the winning run its next head, or ends it.
    #[inline(always)]
    pub fn advance(&mut self, run: usize, head: Option<T>, order: &mut impl Order<T>) {
        let mut winner = run as u32;
        match head {
            Some(head) => self.heads.set(run, head),
            None => winner |= ENDED,
        }
        let mut node = (self.runs + run) / 2;
        self.heads.memory().charge_small(1 + (2 * node + 1).ilog2() as usize * (2 + words_of::<T>()));
        let (heads, entries) = (self.heads.as_slice(), self.entries.as_mut_slice());
        // The winner's key goes along, so that no match waits for a load.
        let mut key = heads[run];
        while node > 0 {
            let rival = (entries[node], heads[(entries[node] & !ENDED) as usize]);
            ((winner, key), entries[node]) = play((winner, key), rival, order);
            node /= 2;
        }
        entries[0] = winner;
    }
}

/// Takes two entries with their heads, and returns the winner, then the loser's entry.
#[inline(always)]
fn play<T: Copy>(a: (u32, T), b: (u32, T), order: &mut impl Order<T>) -> ((u32, T), u32) {
    let (earlier, later) =
        (select_unpredictable(a.0 < b.0, a.1, b.1), select_unpredictable(a.0 < b.0, b.1, a.1));
    let upset = (a.0 | b.0) & ENDED == 0 && order.less(&later, &earlier);
    let a_wins = (a.0 < b.0) != upset;
    let (winner, key) = (select_unpredictable(a_wins, a.0, b.0), select_unpredictable(a_wins, a.1, b.1));
    ((winner, key), a.0 ^ b.0 ^ winner)
}
