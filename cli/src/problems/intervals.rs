//! The two programs over intervals: matrix chains and optimal search trees.

use aram::optimal_bst::Cost;

use super::prelude::*;
use crate::input::numbers;
use crate::records::Optional;

const GENERATORS: &[&str] = &["random:N"];

pub struct MatrixChain;

pub struct Dimensions(Numbers);

impl Input for Dimensions {
    const GENERATORS: &[&str] = GENERATORS;

    fn load(request: &Request) -> Result<Self> {
        let dimensions = load_numbers(request, |matrices| matrices + 1)?;
        ensure!(dimensions.number_type() != NumberType::F64, "dimensions must be whole numbers");
        ensure!(dimensions.len() >= 2, "a matrix chain needs at least two dimensions");
        Ok(Self(dimensions))
    }

    fn describe(&self) -> Value {
        json!({"n": self.0.len() - 1})
    }
}

impl Problem for MatrixChain {
    const NAME: &str = "matrix-chain";
    const SUMMARY: &str = "Cheapest order for a product of n matrices, given their n + 1 dimensions";
    const ALGORITHMS: Glossary = algorithms_of!(matrix_chain);

    type Input = Dimensions;

    fn unsuitable(Dimensions(dimensions): &Dimensions, algorithm: &str) -> Option<String> {
        too_long(dimensions.len(), if algorithm == "textbook" { 4000 } else { 10_000 })
    }

    fn steps(Dimensions(dimensions): &Dimensions, _: &str) -> f64 {
        (dimensions.len() as f64).powi(3) / 6.0
    }

    fn solve(Dimensions(dimensions): &Dimensions, algorithm: &str, run: &Run) -> Result<Solution> {
        let dimensions = dimensions.bits().place(run.memory(), "dimensions");
        let (algorithm, order) = measure!(run, algorithm, matrix_chain(&dimensions))?;
        run.output(&["i", "k", "j"], |records| {
            order
                .products()
                .try_for_each(|(left, right)| records.write(&[&left.start, &left.end, &right.end]))
        })?;
        let answer = json!({"multiplications": order.cost()});
        Ok(Solution::new(algorithm.name(), answer))
    }
}

pub struct OptimalBst;

pub struct Searches {
    weights: Numbers,
    /// Whether the weight of each key lies between two weights of failed searches.
    with_misses: bool,
}

impl Input for Searches {
    const GENERATORS: &[&str] = GENERATORS;
    const SETTINGS: Glossary =
        &[("misses", "true if the weights of failed searches come before, between and after the keys'")];

    fn load(request: &Request) -> Result<Self> {
        let with_misses = request.setting("misses")?.unwrap_or(false);
        let weights = load_numbers(request, |keys| if with_misses { 2 * keys + 1 } else { keys })?;
        let len = weights.len();
        ensure!(!with_misses || len % 2 == 1, "with misses, n keys have 2n + 1 weights, but there are {len}");
        Ok(Self { weights, with_misses })
    }

    fn describe(&self) -> Value {
        json!({"n": self.keys()})
    }
}

impl Problem for OptimalBst {
    const NAME: &str = "optimal-bst";
    const SUMMARY: &str = "Search tree with the fewest comparisons, given the weight of each key in order";
    const ALGORITHMS: Glossary = algorithms_of!(optimal_bst);

    type Input = Searches;

    fn unsuitable(searches: &Searches, algorithm: &str) -> Option<String> {
        too_long(searches.keys(), if algorithm == "tiled" { 10_000 } else { 30_000 })
    }

    fn steps(searches: &Searches, algorithm: &str) -> f64 {
        (searches.keys() as f64).powi(if algorithm == "tiled" { 3 } else { 2 }) / 6.0
    }

    fn solve(searches: &Searches, algorithm: &str, run: &Run) -> Result<Solution> {
        match searches.weights.number_type() {
            NumberType::F64 => searches.solve(algorithm, run, f64::from_bits),
            NumberType::I64 | NumberType::U64 => searches.solve(algorithm, run, |bits| bits),
        }
    }
}

impl Searches {
    fn keys(&self) -> usize {
        if self.with_misses { self.weights.len() / 2 } else { self.weights.len() }
    }

    fn solve<C: Cost + Into<Value>>(
        &self,
        algorithm: &str,
        run: &Run,
        from_bits: fn(u64) -> C,
    ) -> Result<Solution> {
        let (memory, n, misses) = (run.memory(), self.keys(), usize::from(self.with_misses));
        let weight = |index| from_bits(self.weights.bits().get(index));
        let hits = memory.array_from_fn(n, |key| weight(key + misses * (key + 1)))?.named("hits");
        let misses = memory.array_from_fn(misses * (n + 1), |gap| weight(2 * gap))?.named("misses");
        let (algorithm, tree) = measure!(run, algorithm, optimal_bst(&hits, &misses))?;
        run.output(&["key", "left", "right"], |records| {
            let mut stack = Vec::from_iter(tree.root());
            while let Some(key) = stack.pop() {
                let (left, right) = (tree.left(key), tree.right(key));
                records.write(&[&key, &Optional(left), &Optional(right)])?;
                stack.extend(right.into_iter().chain(left));
            }
            Ok(())
        })?;
        let answer = json!({"weighted_comparisons": tree.cost().into()});
        Ok(Solution::new(algorithm.name(), answer))
    }
}

/// A column with no negative number, or `count(N)` random numbers from 1 to 1000.
fn load_numbers(request: &Request, count: impl Fn(usize) -> usize) -> Result<Numbers> {
    if let Some(spec) = &request.spec {
        let ("random", &[n]) = spec.parts() else { bail!(spec.unknown(GENERATORS)) };
        let mut rng = request.rng();
        let bits = Staged::from_fn(&request.read.storage, count(n), |_| rng.random_range(1..=1000))?;
        return Ok(Numbers::from_bits(NumberType::I64, bits));
    }
    let numbers = numbers::read(&mut request.lines()?, &request.read)?;
    if let Some(index) =
        (0..numbers.len()).find(|&index| !(0.0..f64::INFINITY).contains(&numbers.get(index).to_f64()))
    {
        bail!("number {} is {}, but must be finite and not negative", index + 1, numbers.get(index));
    }
    Ok(numbers)
}

fn too_long(n: usize, most: usize) -> Option<String> {
    (n > most).then(|| format!("it would take too long beyond n = {most}"))
}
