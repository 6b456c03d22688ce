//! Points, and lines between them, as SVG.

use std::collections::HashSet;

use aram::hull::Point;

use crate::storage::Staged;

/// Lengths are in tenths of a pixel, so that they are whole numbers.
const SIDE: f64 = 9000.0;
const MARGIN: i32 = 100;
const CAPTION_HEIGHT: i32 = 260;
/// Points whose bounding box is thinner than this are stretched, or nothing would show.
const LEAST_ASPECT: f64 = 1.0 / 20.0;

const INK: &str = "#1d2330";
const MESH: &str = "#5b8fc7";
const HULL: &str = "#d1495b";

pub struct Drawing<'a> {
    points: &'a Staged<Point>,
    /// The corner and the sides of the bounding box, halved so that they cannot overflow.
    half_low: Point,
    half_sides: [f64; 2],
    size: [f64; 2],
    is_stretched: bool,
    paths: String,
}

impl<'a> Drawing<'a> {
    pub fn new(points: &'a Staged<Point>) -> Self {
        let halves = |axis: usize| points.items().into_iter().map(move |point| point[axis] / 2.0);
        let half_low = [0, 1].map(|axis| halves(axis).reduce(f64::min).unwrap_or(0.0));
        let half_sides = [0, 1].map(|axis| halves(axis).fold(half_low[axis], f64::max) - half_low[axis]);
        let shares = half_sides.map(|side| side / half_sides[0].max(half_sides[1]));
        let is_stretched = shares.iter().any(|&share| 0.0 < share && share < LEAST_ASPECT);
        let size = shares.map(|share| SIDE * if share >= LEAST_ASPECT { share } else { 0.25 });
        Self { points, half_low, half_sides, size, is_stretched, paths: String::new() }
    }

    fn position(&self, index: usize) -> [i32; 2] {
        let point = self.points.get(index);
        let [x, y] = [0, 1].map(|axis| match self.half_sides[axis] {
            0.0 => 0.5,
            side => (point[axis] / 2.0 - self.half_low[axis]) / side,
        });
        [x * self.size[0], (1.0 - y) * self.size[1]].map(|length| MARGIN + length.round() as i32)
    }

    pub fn mesh(&mut self, lines: impl Iterator<Item = (usize, usize)>) {
        self.stroke(lines, MESH, if self.points.len() > 1000 { 4 } else { 10 });
    }

    pub fn outline(&mut self, lines: impl Iterator<Item = (usize, usize)>) {
        self.stroke(lines, HULL, 16);
    }

    pub fn points(&mut self) {
        let diameter = (SIDE / 6.0 / (self.points.len() as f64).sqrt()).clamp(14.0, 50.0);
        self.stroke((0..self.points.len()).map(|index| (index, index)), INK, diameter as i32);
    }

    pub fn corners(&mut self, corners: impl Iterator<Item = usize>) {
        self.stroke(corners.map(|index| (index, index)), HULL, 70);
    }

    /// A line from a point to itself is a dot. One that an earlier line would hide is left out.
    fn stroke(&mut self, lines: impl Iterator<Item = (usize, usize)>, colour: &str, width: i32) {
        let mut drawn = HashSet::new();
        let path: String = lines
            .map(|(from, to)| [self.position(from), self.position(to)])
            .filter(|ends| drawn.insert(ends.map(|end| end.map(|length| length / width))))
            .map(|[[x, y], [to_x, to_y]]| format!("M{x} {y}l{} {}", to_x - x, to_y - y))
            .collect();
        self.paths += &format!(r#"<path stroke="{colour}" stroke-width="{width}" d="{path}"/>"#);
    }

    pub fn finish(self, caption: &str) -> String {
        let (width, height) = (SIDE as i32 + 2 * MARGIN, self.size[1] as i32 + 2 * MARGIN + CAPTION_HEIGHT);
        let note = if self.is_stretched { "; the axes are not to the same scale" } else { "" };
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" aria-label=\"{caption}\" width=\"{}\" \
             viewBox=\"0 0 {width} {height}\"><g fill=\"none\" stroke-linecap=\"round\">{}</g>\
             <text x=\"{MARGIN}\" y=\"{}\" font-size=\"140\" fill=\"{INK}\">{caption}{note}</text></svg>",
            width / 10,
            self.paths,
            height - MARGIN / 2,
        )
    }
}
