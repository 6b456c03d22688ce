use aram::prelude::*;

fn clear<M: Memory>(a: &mut Array<u64, M>) {
    a[0] = 0;
}

fn main() {}
