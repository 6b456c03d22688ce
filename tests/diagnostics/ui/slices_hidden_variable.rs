use aram::aram;

macro_rules! starting_with {
    ($first:ident) => {
        [$first, ..]
    };
}

#[aram(slices)]
fn clear_first(values: &mut [u64]) {
    match values {
        [] => {}
        starting_with!(first) => first.clone_from(&0),
    }
}

fn main() {}
