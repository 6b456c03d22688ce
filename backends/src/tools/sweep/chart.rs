//! Draws cost curves.

use super::{Curve, Curves};
use crate::tools::svg::{Anchor, INK, Svg, abbreviated, spread};

const SIZE: (f64, f64) = (800.0, 440.0);
const LEFT: f64 = 64.0;
const RIGHT: f64 = 630.0;
const TOP: f64 = 44.0;
const BOTTOM: f64 = 390.0;
const GRID: &str = "#e3e6ec";
const BOUND: &str = "#6b7280";
const COLOURS: [&str; 10] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#b8860b", "#5b3fa8", "#3aa0c9", "#8c3b2e", "#222222",
    "#6b8e23",
];
/// Straight pieces between two measurements, which logarithmic axes show as a curve.
const PIECES: u32 = 12;

/// A logarithmic axis. Values below 1 are drawn at 1.
struct Axis {
    low: f64,
    high: f64,
    pixels: (f64, f64),
}

impl Axis {
    fn new(values: impl Iterator<Item = f64>, margin: f64, pixels: (f64, f64)) -> Self {
        let logs: Vec<f64> = values.map(|value| value.max(1.0).log10()).collect();
        let low = logs.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let high = logs.iter().copied().fold(low, f64::max);
        let margin = if low == high { 0.5 } else { margin * (high - low) };
        Self { low: low - margin, high: high + margin, pixels }
    }

    fn pixel(&self, value: f64) -> f64 {
        let share = (value.max(1.0).log10() - self.low) / (self.high - self.low);
        self.pixels.0 + share * (self.pixels.1 - self.pixels.0)
    }

    fn ticks(&self) -> impl Iterator<Item = f64> {
        let factors: &[f64] = match self.high - self.low {
            ..1.0 => &[1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0],
            ..3.5 => &[1.0, 2.0, 5.0],
            _ => &[1.0],
        };
        let candidates = (0..=self.high as i32)
            .flat_map(move |power| factors.iter().map(move |factor| factor * 10f64.powi(power)));
        candidates.filter(|tick| (self.low - 1e-9..=self.high + 1e-9).contains(&tick.log10()))
    }
}

pub fn draw(curves: &Curves, title: &str) -> String {
    let drawn: Vec<(&Curve, Vec<(f64, f64)>)> = (curves.curves.iter())
        .map(|curve| {
            let points = curve.points.iter().map(|(&x, &q)| (x as f64, q));
            (curve, points.filter(|&(_, q)| q.is_finite() && (q > 0.0 || !curve.is_bound)).collect())
        })
        .collect();
    let points = || drawn.iter().flat_map(|(_, points)| points);
    let x = Axis::new(points().map(|point| point.0), 0.0, (LEFT, RIGHT));
    let y = Axis::new(points().map(|point| point.1), 0.05, (BOTTOM, TOP));
    let pixel = |&(at, cost): &(f64, f64)| (x.pixel(at), y.pixel(cost));

    let mut svg = Svg::new(SIZE.0, SIZE.1, title);
    draw_axes(&mut svg, &x, &y, &curves.axis);
    let (mut labels, mut colours) = (Vec::new(), COLOURS.into_iter().cycle());
    for (curve, points) in &drawn {
        let Some(last) = points.last() else { continue };
        let colour = if curve.is_bound { BOUND } else { colours.next().unwrap_or(INK) };
        let between = |&[(x0, q0), (x1, q1)]: &[(f64, f64); 2]| {
            let at = move |piece| x0.max(1.0) * (x1 / x0.max(1.0)).powf(f64::from(piece) / f64::from(PIECES));
            (0..=PIECES).map(at).map(move |at| (at, q0 + (q1 - q0) * (at - x0) / (x1 - x0)))
        };
        let path: Vec<_> = points.array_windows().flat_map(between).map(|point| pixel(&point)).collect();
        svg.line(&path, colour, 2.0, curve.is_bound);
        points.iter().for_each(|point| svg.circle(pixel(point), 2.5, colour, colour));
        labels.push((pixel(last).1 + 4.0, colour, &curve.name));
    }
    for crossover in curves.crossovers() {
        let (across, down) = pixel(&(crossover.at, crossover.cost));
        svg.circle((across, down), 6.0, "none", INK);
        svg.text((across + 8.0, down + 18.0), Anchor::Start, INK, &abbreviated(crossover.at));
    }
    labels.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut heights: Vec<f64> = labels.iter().map(|label| label.0).collect();
    spread(&mut heights, 16.0, BOTTOM);
    for ((_, colour, name), height) in labels.into_iter().zip(heights) {
        svg.text((RIGHT + 10.0, height), Anchor::Start, colour, name);
    }
    svg.finish()
}

fn draw_axes(svg: &mut Svg, x: &Axis, y: &Axis, name: &str) {
    for tick in x.ticks() {
        svg.line(&[(x.pixel(tick), TOP), (x.pixel(tick), BOTTOM)], GRID, 1.0, false);
        svg.text((x.pixel(tick), BOTTOM + 18.0), Anchor::Middle, INK, &abbreviated(tick));
    }
    for tick in y.ticks() {
        svg.line(&[(LEFT, y.pixel(tick)), (RIGHT, y.pixel(tick))], GRID, 1.0, false);
        svg.text((LEFT - 8.0, y.pixel(tick) + 4.0), Anchor::End, INK, &abbreviated(tick));
    }
    svg.line(&[(LEFT, TOP), (LEFT, BOTTOM), (RIGHT, BOTTOM)], INK, 1.0, false);
    svg.text(((LEFT + RIGHT) / 2.0, BOTTOM + 40.0), Anchor::Middle, INK, name);
    svg.text((LEFT - 8.0, TOP - 10.0), Anchor::End, INK, "Q");
}
