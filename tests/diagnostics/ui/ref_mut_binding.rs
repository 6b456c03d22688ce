use aram::prelude::*;

#[aram]
fn clear<M: Memory>(a: &mut Array<[u8; 2], M>) {
    let [ref mut first, _] = a[0];
    *first = 0;
}

fn main() {}
