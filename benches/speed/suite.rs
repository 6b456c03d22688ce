//! Runs workloads, and reports their ratios.

use aram::{Counting, Ram};

use crate::workload::{Workload, assert_agree, sample};

const ROUNDS: usize = 5;

pub struct Suite {
    filter: String,
}

impl Suite {
    /// Takes a part of the workloads' names from the command line.
    pub fn from_args() -> Self {
        Self {
            filter: std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default(),
        }
    }

    pub fn add(&mut self, workload: &impl Workload) {
        let name = workload.name();
        if !name.contains(&self.filter) {
            return;
        }
        let peers = workload.peers();
        let mut best = vec![f64::INFINITY; 2 + peers.len()];
        for _ in 0..ROUNDS {
            let mut samples = vec![
                sample(&|stopwatch| workload.ours(&Ram::default(), stopwatch)),
                sample(&|stopwatch| workload.ours(&Counting::new(Ram::default()), stopwatch)),
            ];
            samples.extend(peers.iter().map(|peer| sample(&peer.run)));
            for (best, (time, checks)) in best.iter_mut().zip(&samples) {
                assert_agree(&name, &samples[0].1, checks);
                *best = best.min(time.as_secs_f64());
            }
        }
        println!("{name}: {:.2} ms, counting {:.2}x", 1e3 * best[0], best[1] / best[0]);
        for (peer, time) in peers.iter().zip(&best[2..]) {
            println!(
                "  {}: {:.2} ms, ratio {:.2} (target {})",
                peer.name,
                1e3 * time,
                best[0] / time,
                peer.target
            );
        }
    }
}
