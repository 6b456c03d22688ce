use aram::prelude::*;

fn take<M: Memory>(a: &mut Slice<u64, M>) {
    let _owned = (*a,);
}

fn main() {}
