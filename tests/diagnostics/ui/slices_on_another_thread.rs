use aram::aram;

#[aram(slices)]
fn clear(values: &mut [u64]) {
    std::thread::scope(|scope| {
        scope.spawn(|| values.fill(0));
    });
}

fn main() {}
