use aram::prelude::*;

#[derive(Clone, Copy, Element)]
#[repr(u8)]
enum Colour {
    Red,
    Black,
}

fn main() {}
