use aram::prelude::*;

#[aram]
fn reset<M: Memory>(a: &mut Slice<[u64; 4], M>) {
    a[0].fill(1);
}

fn main() {}
