use aram::prelude::*;

#[aram]
fn clear<M: Memory>(a: &mut Array<u64, M>) {
    std::mem::take(&mut a[0]);
}

fn main() {}
