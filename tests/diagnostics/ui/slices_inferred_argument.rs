#[aram::aram(slices)]
fn length(values: &[u8]) -> usize {
    values.len()
}

fn main() {
    length(vec![1u8].as_ref());
}
