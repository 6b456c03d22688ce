use aram::prelude::*;

macro_rules! run {
    ($statement:expr) => {
        $statement
    };
}

#[aram]
fn clear<M: Memory>(a: &mut Array<u64, M>) {
    run!(a[0] = 0);
}

fn main() {}
