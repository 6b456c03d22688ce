use aram::prelude::*;

#[aram]
fn clear<M: Memory>(a: &mut Array<u64, M>) {
    a.view(..)[0] = 0;
}

fn main() {}
