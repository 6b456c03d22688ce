//! Samples of the call stacks behind reads and writes, and their flame graph.

use std::collections::BTreeMap;
use std::ffi::c_void;

use rustc_hash::FxHashMap;

use super::tally::Line;
use crate::AccessKind;

/// The distance between samples doubles after this many, so a short run is exact and a long one stays quick.
const SAMPLES_A_PERIOD: u32 = 4096;
const DEEPEST_STACK: usize = 200;
/// Frames that only pass an access on to the profile.
const PLUMBING: &[&str] = &[
    "aram_backends::observers",
    "aram_core::",
    "aram_slices::",
    "backtrace::",
    "core::",
    "std::",
    "alloc::",
];

/// What a flame graph's widths show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Width {
    /// Writes alone.
    Writes,
    /// Q = reads + ω × writes.
    Cost,
}

/// The source line of an access with any callers that are known by name, and the return addresses above those. The
/// innermost come first.
type Stack = (Vec<String>, Vec<usize>);

/// Each stack that was seen, with the reads and the writes that it stands for.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Samples(Vec<(Stack, [u64; 2])>);

#[derive(Debug, Default)]
pub struct Sampler {
    pub samples: Samples,
    numbers: FxHashMap<Stack, usize>,
    /// For reads and for writes, which are often far fewer.
    clocks: [Clock; 2],
}

#[derive(Debug, Default)]
struct Clock {
    taken: u32,
    /// The units since the last sample, and at which the next is due.
    passed: u64,
    due: u64,
}

impl Sampler {
    /// Counts `units` at `line`. If that makes a sample, returns its number and the units that it stands for.
    pub fn count(&mut self, kind: AccessKind, units: u64, line: &dyn Line) -> Option<(usize, u64)> {
        let column = usize::from(kind == AccessKind::Write);
        let clock = &mut self.clocks[column];
        clock.passed += units;
        if clock.passed < clock.due.max(1) {
            return None;
        }
        // Uneven steps, so that they keep no time with a loop.
        let period = 1u64 << (clock.taken / SAMPLES_A_PERIOD).min(40);
        clock.taken += 1;
        clock.due =
            period.div_ceil(2) + (u64::from(clock.taken).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 20) % period;
        let (weight, mut callers) = (std::mem::take(&mut clock.passed), Vec::new());
        let named = line.callers();
        if named.is_none() {
            backtrace::trace(|frame| {
                callers.push(frame.ip().expose_provenance());
                callers.len() < DEEPEST_STACK
            });
        }
        let names = [line.name()].into_iter().chain(named.into_iter().flatten().map(String::from)).collect();
        let number = *self.numbers.entry((names, callers)).or_insert_with_key(|stack| {
            self.samples.0.push((stack.clone(), [0; 2]));
            self.samples.0.len() - 1
        });
        self.samples.0[number].1[column] += weight;
        Some((number, weight))
    }

    /// Takes back a sample of writes.
    pub fn uncount(&mut self, (number, weight): (usize, u64)) {
        self.samples.0[number].1[1] -= weight;
    }
}

impl Samples {
    /// An SVG image, unless there is nothing to show. `unit` is what a read or a write moves.
    pub fn flame_graph(&self, title: &str, width: Width, omega: u64, unit: &str) -> Option<String> {
        let mut names = FxHashMap::default();
        let mut stacks: Vec<(Vec<String>, u64)> = Vec::new();
        for ((named, callers), [reads, writes]) in &self.0 {
            let frames = callers
                .iter()
                .flat_map(|&address| names.entry(address).or_insert_with(|| names_at(address)).clone());
            let mut frames: Vec<_> = named.iter().cloned().chain(frames).collect();
            frames.dedup();
            frames.reverse();
            let weight = if width == Width::Cost {
                reads.saturating_add(omega.saturating_mul(*writes))
            } else {
                *writes
            };
            stacks.extend((weight > 0).then_some((frames, weight)));
        }
        // Of the callers that all stacks share, only the innermost tells anything.
        let first = &stacks.first()?.0;
        let shared = stacks.iter().map(|(frames, _)| {
            frames[..frames.len() - 1].iter().zip(first).take_while(|(a, b)| a == b).count()
        });
        let (skipped, mut folded) = (shared.min()?.saturating_sub(1), BTreeMap::<String, u64>::new());
        for (frames, weight) in &stacks {
            let frames: Vec<_> = frames[skipped..]
                .iter()
                .map(|name| name.replace(';', ",").replace(char::is_control, " "))
                .collect();
            let sum = folded.entry(frames.join(";")).or_default();
            *sum = sum.saturating_add(*weight);
        }
        let lines: Vec<_> = folded.iter().map(|(stack, weight)| format!("{stack} {weight}")).collect();
        let mut options = inferno::flamegraph::Options::default();
        options.title = title.replace(char::is_control, "\u{fffd}");
        options.count_name =
            if width == Width::Cost { format!("of Q, in {unit}") } else { format!("{unit} written") };
        (options.deterministic, options.image_width) = (true, Some(1200));
        let mut image = Vec::new();
        inferno::flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut image).ok()?;
        String::from_utf8(image).ok()
    }
}

/// The functions at a return address, the innermost first. Only debug information shows those that were inlined.
fn names_at(address: usize) -> Vec<String> {
    let mut names = Vec::new();
    backtrace::resolve(std::ptr::with_exposed_provenance_mut::<c_void>(address), |symbol| {
        names.extend(symbol.name().map(|name| format!("{name:#}").replace("::{{closure}}", "")));
    });
    names.retain(|name| {
        let is_plumbing =
            PLUMBING.iter().any(|prefix| name.trim_start_matches(['<', '&']).starts_with(prefix));
        !is_plumbing && !name.ends_with("observe")
    });
    names
}
