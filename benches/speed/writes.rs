//! What our algorithms read and write, against what a Rust programmer would use instead, behind the same cache:
//! `aram profile bench --bench writes -- [NAME]`. `docs/against-crates.md` gives the method. It prints CSV.
//!
//! The inputs and the peers are those of the race for speed.

#![expect(dead_code, reason = "the modules also hold what only that race uses")]

mod all_pairs;
mod collections;
mod draw;
mod dynamic;
mod fft;
mod geometry;
mod graphs;
mod matrix;
mod petgraph_peers;
mod race;
mod sorting;
mod strings;
mod suite;
mod warm;
mod workload;

use aram::{Counts, prelude::*};
use draw::Draw;
use dynamic::Program;
use graphs::Network;
use petgraph_peers::{Job, WithPetgraph};
use strings::{Measure, Pair};
use workload::{Check, Contender, Workload, assert_agree, geometric_mean};

/// A line of a processor's cache, and a page of a disk.
const PAGE_BYTES: [usize; 2] = [64, 4096];

struct Table {
    filter: String,
    /// Our Q over that of the cheapest peer, for each size of page.
    ratios: Vec<[f64; 2]>,
}

/// Runs one side on the fair machine. The hooks see our side too, so any heap that it hides is counted.
fn measure(memory: &Paged<Ram>, run: Contender) -> (Counts, Vec<Check>) {
    let mut counts = Counts::default();
    let checks = run(&mut |work| counts = memory.measure(|| aram::instrument(memory, work).unwrap()).1);
    (counts, checks)
}

impl Table {
    fn add(&mut self, name: &str, workload: &impl Workload) {
        self.add_with(name, workload, Vec::new());
    }

    fn add_with(&mut self, name: &str, workload: &impl Workload, others: Vec<workload::Peer>) {
        if !name.contains(&self.filter) {
            return;
        }
        let memories =
            || PAGE_BYTES.map(|bytes| Paged::new(Ram::new(Model::default().with_page_bytes(bytes).unwrap())));
        let ours = memories().map(|memory| measure(&memory, &|stopwatch| workload.ours(&memory, stopwatch)));
        let mut worst = [0.0; 2];
        for peer in workload.peers().into_iter().chain(others) {
            let mut row = format!("\"{name}\",{}", peer.name);
            for ((memory, (ours, expected)), worst) in memories().iter().zip(&ours).zip(&mut worst) {
                let (theirs, checks) = measure(memory, &*peer.run);
                assert_agree(peer.name, expected, &checks);
                let [our_q, their_q] =
                    [ours, &theirs].map(|counts| counts.cost(memory.model().omega()) as f64);
                *worst = f64::max(*worst, our_q / their_q);
                row += &format!(",{their_q},{our_q}");
            }
            println!("{row}");
        }
        self.ratios.push(worst);
    }
}

fn main() {
    if let Err(error) = aram::instrument(&Ram::default(), || ()) {
        return eprintln!("{error}");
    }
    let filter = std::env::args().nth(1).filter(|argument| !argument.starts_with('-')).unwrap_or_default();
    let mut table = Table { filter, ratios: Vec::new() };
    println!("work,peer,peer_q_64,aram_q_64,peer_q_4096,aram_q_4096");
    add_keys(&mut table);
    add_graphs(&mut table);
    add_numbers(&mut table);
    add_tables(&mut table);
    for (size, bytes) in PAGE_BYTES.into_iter().enumerate() {
        let ratios = || table.ratios.iter().map(|ratios| ratios[size]).filter(|ratio| ratio.is_normal());
        let (mean, losses) = (
            geometric_mean(Vec::from_iter(ratios()).into_iter()),
            ratios().filter(|&ratio| ratio > 1.0).count(),
        );
        eprintln!(
            "{bytes} bytes: {mean:.2} of the cheapest peer's Q, with {losses} losses in {}",
            ratios().count()
        );
    }
}

fn uniform(len: usize) -> (&'static str, Vec<u64>) {
    ("uniform", Draw::fixed().keys_of("uniform", len))
}

fn add_keys(table: &mut Table) {
    for job in sorting::JOBS {
        table.add(job.0, &sorting::Sorting::<u64>::new(job, uniform(1 << 21)));
    }
    for (name, job, _) in collections::JOBS {
        table
            .add(name, &collections::Keys::new(&mut Draw::fixed(), (name, job), uniform(1 << 19), |key| key));
    }
}

fn add_graphs(table: &mut Table) {
    let random = Network::random("random", 1 << 17, 8, &mut Draw::fixed());
    for (shape, network) in [("random", &random), ("grid", &Network::grid(512, &mut Draw::fixed()))] {
        let name = |problem| format!("{problem}, {shape}");
        let arcs = network.arcs.iter().copied().filter(|&(from, to, _)| from < to).collect();
        let acyclic = Network { name: String::new(), vertices: network.vertices, arcs };
        table.add(&name("graph-building"), &graphs::Building(network));
        table.add_with(
            &name("sssp"),
            &WithPetgraph(Job::ShortestPaths, network),
            graphs::ShortestPaths(network).peers(),
        );
        table.add_with(
            &name("bfs"),
            &WithPetgraph(Job::BreadthFirst, network),
            graphs::BreadthFirst(network).peers(),
        );
        table.add_with(
            &name("mst"),
            &WithPetgraph(Job::SpanningForest, network),
            graphs::SpanningForest(network).peers(),
        );
        table.add(&name("components"), &graphs::Connectivity(network));
        table.add(&name("dfs"), &WithPetgraph(Job::DepthFirst, network));
        table.add(&name("toposort"), &WithPetgraph(Job::Toposort, &acyclic));
        table.add(&name("scc"), &WithPetgraph(Job::StrongComponents, network));
        table.add(&name("bcc"), &WithPetgraph(Job::ArticulationPoints, network));
    }
}

fn add_numbers(table: &mut Table) {
    let draw = &mut Draw::fixed();
    table.add("fft", &fft::Fft::<f64>::new(draw, 1 << 20, true));
    table.add("matrix-product", &matrix::Product::new(draw, [384; 3], matrixmultiply::dgemm));
    table.add("apsp", &all_pairs::Complete::<u64>::new(draw, 384));
    table.add("hull", &geometry::Hull("square", geometry::points(draw, "square", 1 << 19)));
    table.add("delaunay", &geometry::Delaunay("square", geometry::points(draw, "square", 1 << 17)));
}

fn add_tables(table: &mut Table) {
    let draw = &mut Draw::fixed();
    for (name, measure, len) in [
        ("edit-distance", Measure::EditDistance, 50_000),
        ("lcs", Measure::Lcs, 50_000),
        ("weighted-distance", Measure::Weighted, 5000),
        ("alignment", Measure::Alignment, 5000),
    ] {
        table.add(name, &Pair { name: name.into(), measure, strings: strings::mutated(draw, len, 4, 20) });
    }
    let mut numbers = |len| draw.keys_of("uniform", len).into_iter().map(|key| key % 999 + 1).collect();
    table.add("matrix-chain", &Program::MatrixChain(numbers(500)));
    table.add("optimal-bst", &Program::OptimalBst(numbers(2000)));
    table.add("gap-alignment", &Program::GapAlignment(strings::mutated(draw, 400, 4, 20)));
    table.add("diamond", &Program::Diamond(5000));
}
