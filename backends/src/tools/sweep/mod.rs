//! Q against ω, M or n for several algorithms: who wins where.
//!
//! ```
//! use aram::sweep::Curves;
//!
//! let mut curves = Curves::new("ω");
//! for omega in [1, 10, 100] {
//!     // Usually `counts.cost(omega)` from a run in `Model::new(M, omega)`.
//!     curves.add("eager", omega, 100 + omega * 50);
//!     curves.add("lazy", omega, 900 + omega * 10);
//! }
//! let crossover = &curves.crossovers()[0];
//! assert_eq!((crossover.at, &*crossover.after), (20.0, "lazy"));
//! assert!(curves.to_svg("Eager against lazy").starts_with("<svg"));
//! ```

mod chart;

use std::collections::BTreeMap;

/// The measured Q of several algorithms along one axis, and lower bounds on it.
#[derive(Clone, Debug)]
pub struct Curves {
    axis: String,
    curves: Vec<Curve>,
}

#[derive(Clone, Debug)]
struct Curve {
    name: String,
    is_bound: bool,
    points: BTreeMap<u64, f64>,
}

/// A point where the cheapest algorithm changes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crossover {
    /// Where, by linear interpolation between the measurements on each side. Along ω that is
    /// exact for algorithms that do not tune themselves to it.
    pub at: f64,
    /// Q there.
    pub cost: f64,
    /// The cheapest below it.
    pub before: String,
    /// The cheapest above it.
    pub after: String,
}

impl Curves {
    /// No curves yet, along the axis of this name.
    pub fn new(axis: &str) -> Self {
        Self { axis: axis.to_owned(), curves: Vec::new() }
    }

    /// Records that `algorithm` cost `cost` at `x`.
    pub fn add(&mut self, algorithm: &str, x: u64, cost: u64) {
        self.curve(algorithm, false).insert(x, cost as f64);
    }

    /// Records a lower bound, which is drawn but never wins.
    pub fn add_bound(&mut self, name: &str, x: u64, cost: f64) {
        self.curve(name, true).insert(x, cost);
    }

    /// Every change of the cheapest algorithm, in order along the axis.
    pub fn crossovers(&self) -> Vec<Crossover> {
        let measured = || self.curves.iter().filter(|curve| !curve.is_bound);
        let mut xs: Vec<u64> = measured().flat_map(|curve| curve.points.keys().copied()).collect();
        xs.sort_unstable();
        xs.dedup();
        let mut crossovers = Vec::new();
        for &[left, right] in xs.array_windows() {
            let segments = measured().filter_map(|curve| {
                let (start, end) = (*curve.points.get(&left)?, *curve.points.get(&right)?);
                Some(Segment { name: &curve.name, start, rise: end - start })
            });
            follow_lowest(&segments.collect::<Vec<_>>(), left as f64, right as f64, &mut crossovers);
        }
        crossovers
    }

    /// A chart with logarithmic axes, as an SVG image.
    pub fn to_svg(&self, title: &str) -> String {
        chart::draw(self, title)
    }

    fn curve(&mut self, name: &str, is_bound: bool) -> &mut BTreeMap<u64, f64> {
        let known = self.curves.iter().position(|curve| curve.name == name && curve.is_bound == is_bound);
        let position = known.unwrap_or_else(|| {
            self.curves.push(Curve { name: name.to_owned(), is_bound, points: BTreeMap::new() });
            self.curves.len() - 1
        });
        &mut self.curves[position].points
    }
}

/// A curve between two measurements.
struct Segment<'a> {
    name: &'a str,
    start: f64,
    rise: f64,
}

/// Walks along the lower envelope of `segments`. Of those that tie at the left end it starts on the
/// steepest, so that a crossing exactly at a measurement is found too.
fn follow_lowest(segments: &[Segment], left: f64, right: f64, crossovers: &mut Vec<Crossover>) {
    let mut lowest =
        segments.iter().min_by(|a, b| a.start.total_cmp(&b.start).then(b.rise.total_cmp(&a.rise)));
    while let Some(current) = lowest {
        let flatter = segments.iter().filter(|other| other.rise < current.rise);
        let crossings =
            flatter.map(|other| ((other.start - current.start) / (current.rise - other.rise), other));
        let first = crossings
            .filter(|&(share, _)| share < 1.0)
            .min_by(|(s, a), (t, b)| s.total_cmp(t).then(a.rise.total_cmp(&b.rise)));
        crossovers.extend(first.map(|(share, next)| Crossover {
            at: left + share * (right - left),
            cost: current.start + share * current.rise,
            before: current.name.to_owned(),
            after: next.name.to_owned(),
        }));
        lowest = first.map(|(_, next)| next);
    }
}
