use aram::prelude::*;

#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Gappy {
    flag: u8,
    count: u64,
}

fn main() {}
