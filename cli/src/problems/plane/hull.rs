//! The convex hull. Its records are `point,x,y` for each corner, anticlockwise.

use aram::hull::Point;

use super::drawing::Drawing;
use crate::input::Number;
use crate::problems::prelude::*;

pub struct Hull;

impl Problem for Hull {
    const NAME: &str = "hull";
    const SUMMARY: &str = "Convex hull of points in the plane";
    const ALGORITHMS: Glossary = algorithms_of!(hull);

    type Input = Staged<Point>;

    fn solve(input: &Staged<Point>, algorithm: &str, run: &Run) -> Result<Solution> {
        let points = &input.place(run.memory(), "points");
        let (algorithm, hull) = measure!(run, algorithm, hull(points))?;

        run.output(&["point", "x", "y"], |records| {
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
