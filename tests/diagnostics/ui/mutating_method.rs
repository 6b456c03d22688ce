use aram::prelude::*;

#[aram]
fn reverse<M: Memory>(a: &mut Array<[u8; 8], M>) {
    a[0].reverse();
}

fn main() {}
