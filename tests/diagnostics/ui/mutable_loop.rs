use aram::prelude::*;

#[aram]
fn clear<M: Memory>(a: &mut Slice<u64, M>) {
    for x in a.iter_mut() {
        *x = 0;
    }
}

fn main() {}
