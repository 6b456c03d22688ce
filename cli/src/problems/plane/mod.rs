//! The problems on points in the plane. Their records number the points from 1, in the input's order.

mod delaunay;
mod drawing;
mod hull;

use std::f64::consts::TAU;

use aram::hull::Point;

use crate::input::points;
use crate::problems::prelude::*;
pub use delaunay::Delaunay;
pub use hull::Hull;

impl Input for Staged<Point> {
    const GENERATORS: &[&str] =
        &["random:N", "disc:N", "circle:N", "parabola:N", "lattice:N", "grid:ROWS[xCOLUMNS]"];

    /// The points, read or generated. `random` is uniform in a square, and `lattice` fills the rows of one.
    fn load(request: &Request) -> Result<Self> {
        let Some(spec) = &request.spec else { return points::read(&mut request.lines()?, &request.read) };
        let (len, columns) = match spec.parts() {
            ("random" | "disc" | "circle" | "parabola" | "lattice", &[len]) => (len, len.isqrt()),
            ("grid", &[side]) => (side.saturating_mul(side), side),
            ("grid", &[rows, columns]) => (rows.saturating_mul(columns), columns),
            _ => bail!(spec.unknown(Self::GENERATORS)),
        };
        let len = request.read.admit(len, "points")?;
        let polar = |radius: f64, turns: f64| [radius * (TAU * turns).cos(), radius * (TAU * turns).sin()];
        let mut rng = request.rng();
        let point = |k: usize| match spec.name.as_str() {
            "random" => [rng.random(), rng.random()],
            "disc" => polar(rng.random::<f64>().sqrt(), rng.random()),
            "circle" => polar(1.0, k as f64 / len as f64),
            "parabola" => {
                // A power of two keeps the points exactly on the curve.
                let x = (k as f64 - (len / 2) as f64) / (len / 2).next_power_of_two() as f64;
                [x, x * x]
            }
            _ => [(k % columns) as f64, (k / columns) as f64],
        };
        Ok(Staged::from_fn(&request.read.storage, len, point)?)
    }

    fn describe(&self) -> Value {
        json!({"n": self.len()})
    }
}
