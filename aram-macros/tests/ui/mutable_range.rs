use aram::prelude::*;

#[aram]
fn clear<M: Memory>(a: &mut Array<u64, M>) {
    let _tail = &mut a[1..];
}

fn main() {}
