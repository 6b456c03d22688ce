//! Sorting against `sort_unstable`.

use aram::{Memory, sort};

use crate::{
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, digest, random_keys, timed},
};

pub fn add_to(suite: &mut Suite) {
    suite.add(&Sorting { log_len: 20 });
    suite.add(&Sorting { log_len: 24 });
}

struct Sorting {
    log_len: u32,
}

impl Workload for Sorting {
    fn name(&self) -> String {
        format!("sort/2^{}", self.log_len)
    }

    /// The time includes allocating the output, which the peer does not need.
    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let input = memory.array_from(&random_keys(self.log_len)).unwrap();
        let sorted = timed(stopwatch, || {
            let mut output = memory.zeroed(input.len()).unwrap();
            sort::auto(&input, &mut output).unwrap();
            output
        });
        vec![digest(sorted.iter())]
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let standard = |stopwatch: Stopwatch| {
            let mut keys = random_keys(self.log_len);
            timed(stopwatch, || keys.sort_unstable());
            vec![digest(keys.into_iter())]
        };
        vec![Peer { name: "sort_unstable", run: Box::new(standard) }]
    }
}
