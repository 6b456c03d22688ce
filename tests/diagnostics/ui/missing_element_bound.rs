use aram::prelude::*;

#[aram]
fn first<T: Copy, M: Memory>(a: &Slice<T, M>) -> T {
    a[0]
}

fn main() {}
