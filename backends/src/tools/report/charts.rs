//! Runs at many settings as charts: one for each quantity that varies, at each setting of the others.

use aram_core::WORD_BYTES;

use super::{Machine, Part, Run, with_commas};
use crate::sweep::Curves;

const AXES: [&str; 4] = ["ω", "M", "n", "page"];

/// The runs that differ along one axis alone.
#[expect(missing_debug_implementations, reason = "no part of the API")]
pub struct Chart {
    pub axis: &'static str,
    /// The values of the other quantities.
    pub fixed: String,
    pub curves: Curves,
}

impl Chart {
    pub fn to_svg(&self, title: &str) -> String {
        self.curves.to_svg(&format!("{title}, {}", self.fixed))
    }

    /// The picture, and a note for each crossover.
    pub fn parts(&self, title: &str) -> Vec<Part> {
        let Self { axis, fixed, curves } = self;
        let notes = curves.crossovers().into_iter().map(|it| {
            Part::Note(format!(
                "At {fixed}, {} overtakes {} near {axis} = {:.1}.",
                it.after, it.before, it.at
            ))
        });
        [Part::Figure(self.to_svg(title))].into_iter().chain(notes).collect()
    }
}

fn position(run: &Run) -> [u64; 4] {
    [run.model.omega(), run.model.small_words() as u64, run.size, run.model.page_bytes() as u64]
}

pub fn charts(runs: &[Run]) -> Vec<Chart> {
    let mixed = runs.iter().any(|run| run.shape != runs[0].shape);
    let mut charts = Vec::new();
    for (along, axis) in AXES.into_iter().enumerate() {
        let mut groups: Vec<(String, Vec<(&Run, u128)>)> = Vec::new();
        for (run, q) in runs.iter().filter_map(|run| Some((run, run.q()?))) {
            let is_shown = |&(&name, value): &(&&str, u64)| {
                name != axis && ![("page", WORD_BYTES as u64), ("n", 0)].contains(&(name, value))
            };
            let others = AXES.iter().zip(position(run)).filter(is_shown);
            let mut fixed: Vec<_> =
                others.map(|(name, value)| format!("{name} = {}", with_commas(value.into()))).collect();
            fixed.extend(mixed.then(|| run.shape.clone()));
            // One chart has one unit: lines apart from words, and words along the page size.
            let mut q = q;
            match run.machine {
                Machine::Cached { line_bytes } if line_bytes > WORD_BYTES => {
                    fixed.push(format!("Q in lines of {line_bytes} bytes"));
                }
                _ if axis == "page" => {
                    fixed.push("Q in words".into());
                    q *= (run.unit_bytes() / WORD_BYTES) as u128;
                }
                _ => {}
            }
            let fixed = fixed.join(", ");
            match groups.iter_mut().find(|(known, _)| *known == fixed) {
                Some((_, members)) => members.push((run, q)),
                None => groups.push((fixed, vec![(run, q)])),
            }
        }
        for (fixed, members) in groups {
            let mut curves = Curves::new(axis);
            for &(run, q) in &members {
                curves.add(&run.label(), position(run)[along], q.try_into().unwrap_or(u64::MAX));
                if let Some(bound) = run.lower_bound {
                    curves.add_bound("lower bound", position(run)[along], bound);
                }
            }
            if members.iter().any(|(run, _)| position(run)[along] != position(members[0].0)[along]) {
                charts.push(Chart { axis, fixed, curves });
            }
        }
    }
    charts
}
