//! The convex hull. Its records are `point,x,y` for each corner, anticlockwise.

use anyhow::Result;
use aram::{
    Memory,
    hull::{self, Point},
};
use serde_json::json;

use super::drawing::Drawing;
use crate::{
    input::Number,
    problem::{Glossary, Problem},
    run::{Run, Solution},
    storage::Staged,
};

pub struct Hull;

impl Problem for Hull {
    const NAME: &str = "hull";
    const SUMMARY: &str = "Convex hull of points in the plane";
    const ALGORITHMS: Glossary = &[
        ("textbook", "O(ωn log n)"),
        ("graham", "O(n(log n + ω))"),
        ("filtered", "O(n + ωh) while h < M/8, else as graham"),
    ];

    type Input = Staged<Point>;

    fn solve<M: Memory>(input: &Staged<Point>, algorithm: &str, run: &Run<M>) -> Result<Solution> {
        let points = &input.place(run.memory(), "points");
        let algorithm = algorithm.parse().unwrap_or_else(|_| hull::choose(points));
        let hull = run.measure(|| hull::run(algorithm, points))?;

        run.output(|records| {
            hull.corners().try_for_each(|corner| {
                let [x, y] = input.get(corner);
                records.write(&[&(corner + 1), &x, &y])
            })
        })?;
        let drawing = run.wants_drawing().then(|| {
            let mut drawing = Drawing::new(input);
            drawing.outline(hull.corners().zip(hull.corners().cycle().skip(1)));
            drawing.points();
            drawing.corners(hull.corners());
            drawing.finish(&format!("{} points, and the {} corners of their hull", input.len(), hull.len()))
        });
        let answer =
            json!({"hull_vertices": hull.len(), "hull_area": Number::Real(hull.area(points)).json()});
        Ok(Solution { algorithm: algorithm.name(), answer, drawing, ..Solution::default() })
    }
}
