//! The product of real matrices against matrixmultiply.

use std::any::type_name;

use aram::{
    Element, Memory,
    matrix::{self, Matrix, PlusTimes, Semiring},
};
use rand::RngExt;

use crate::{
    draw::Draw,
    race::Race,
    workload::{Check, Peer, Stopwatch, Workload, digest, timed},
};

pub fn draw(race: &mut Race) {
    race.problem("matrix-product", 6, |draw, problem| {
        let side = draw.size(4..=2000);
        let sides = [side, side.div_ceil(draw.pick(&[1, 1, 8])), side.div_ceil(draw.pick(&[1, 1, 8]))];
        match draw.pick(&[32, 64]) {
            32 => problem.add(&Product::new(draw, sides, matrixmultiply::sgemm)),
            _ => problem.add(&Product::new(draw, sides, matrixmultiply::dgemm)),
        }
    });
}

pub type Gemm<T> = unsafe fn(
    usize,
    usize,
    usize,
    T,
    *const T,
    isize,
    isize,
    *const T,
    isize,
    isize,
    T,
    *mut T,
    isize,
    isize,
);

/// An n × k and a k × m matrix of small whole numbers, so that no sum is rounded.
pub struct Product<T> {
    sides: [usize; 3],
    factors: [Vec<T>; 2],
    gemm: Gemm<T>,
}

impl<T: From<u8>> Product<T> {
    pub fn new(draw: &mut Draw, [n, k, m]: [usize; 3], gemm: Gemm<T>) -> Self {
        let factors =
            [n * k, k * m].map(|len| (0..len).map(|_| draw.rng.random_range(0..16).into()).collect());
        Self { sides: [n, k, m], factors, gemm }
    }
}

impl<T: Element + From<u8> + Into<f64>> Workload for Product<T>
where
    PlusTimes<T>: Semiring<Value = T>,
{
    fn name(&self) -> String {
        let [n, k, m] = self.sides;
        format!("matrix-product, {n} × {k} × {m} {}", type_name::<T>())
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let [left, right] = [0, 1].map(|i| {
            Matrix::from_array(memory.array_from(&self.factors[i]).unwrap(), self.sides[i], self.sides[i + 1])
                .unwrap()
        });
        let product = timed(stopwatch, || matrix::product(&left, &right, &PlusTimes::new()).unwrap());
        vec![digest(product.entries().iter().map(|entry| entry.into() as u64))]
    }

    #[allow(unsafe_code)]
    fn peers(&self) -> Vec<Peer<'_>> {
        vec![Peer::new("matrixmultiply", |stopwatch| {
            let ([n, k, m], [left, right]) = (self.sides, self.factors.each_ref().map(Vec::as_ptr));
            let product = timed(stopwatch, || {
                let (mut product, [zero, one]) = (vec![T::from(0); n * m], [0, 1].map(T::from));
                let (out, [k_step, m_step]) = (product.as_mut_ptr(), [k, m].map(usize::cast_signed));
                // SAFETY: the three matrices have these sides and lie row by row, and the product overlaps neither.
                unsafe { (self.gemm)(n, k, m, one, left, k_step, 1, right, m_step, 1, zero, out, m_step, 1) };
                product
            });
            vec![digest(product.into_iter().map(|entry| entry.into() as u64))]
        })]
    }
}
