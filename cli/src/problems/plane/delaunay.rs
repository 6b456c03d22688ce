//! The Delaunay triangulation. Its records are the three points of each triangle, anticlockwise.

use aram::delaunay::{Point, Triangulation};

use super::drawing::Drawing;
use crate::problems::prelude::*;

/// More would be a blur, in a page of many megabytes.
const MOST_TRIANGLES_DRAWN: usize = 100_000;

pub struct Delaunay;

impl Problem for Delaunay {
    const NAME: &str = "delaunay";
    const SUMMARY: &str = "Delaunay triangulation of points in the plane";
    const ALGORITHMS: Glossary = algorithms_of!(delaunay);

    type Input = Staged<Point>;

    fn solve(input: &Staged<Point>, algorithm: &str, run: &Run) -> Result<Solution> {
        let points = &input.place(run.memory(), "points");
        let (algorithm, mesh) = measure!(run, algorithm, delaunay(points))?;

        run.output(&["a", "b", "c"], |records| {
            mesh.triangles().try_for_each(|[a, b, c]| records.write(&[&(a + 1), &(b + 1), &(c + 1)]))
        })?;
        let drawing = run.wants_drawing().then(|| draw(input, &mesh));
        Ok(Solution { drawing, ..Solution::new(algorithm.name(), json!({"delaunay_triangles": mesh.len()})) })
    }
}

fn draw<M: Memory>(points: &Staged<Point>, mesh: &Triangulation<M>) -> String {
    let sides = (0..mesh.len()).flat_map(|triangle| {
        let ([a, b, c], neighbours) = (mesh.corners(triangle), mesh.neighbours(triangle));
        [(a, b), (b, c), (c, a)].into_iter().zip(neighbours)
    });
    let mut drawing = Drawing::new(points);
    let mut caption = format!("{} points, and their {} Delaunay triangles", points.len(), mesh.len());
    if mesh.len() <= MOST_TRIANGLES_DRAWN {
        let inner = sides.clone().filter(|&((from, to), across)| across.is_some() && from < to);
        drawing.mesh(inner.map(|(side, _)| side));
    } else {
        caption.push_str(" (too many to draw)");
    }
    drawing.outline(sides.filter(|(_, across)| across.is_none()).map(|(side, _)| side));
    drawing.points();
    drawing.finish(&caption)
}
