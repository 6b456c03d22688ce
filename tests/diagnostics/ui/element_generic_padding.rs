use aram::prelude::*;

#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Pair<A, B>(A, B);

// Creating an array evaluates this constant.
const _: () = <Pair<u8, u64> as Element>::CHECK;

fn main() {}
