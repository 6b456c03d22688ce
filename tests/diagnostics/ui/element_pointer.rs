use aram::prelude::*;

#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Named {
    name: &'static str,
}

fn main() {}
