use aram::aram;

fn sum(values: &[u64]) -> u64 {
    values.iter().sum()
}

#[aram(slices)]
fn mean(values: &[u64]) -> u64 {
    sum(values) / values.len() as u64
}

fn main() {}
