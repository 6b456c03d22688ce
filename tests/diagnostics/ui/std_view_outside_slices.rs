use aram::prelude::*;

fn first(array: &Array<u64, Ram>) -> u64 {
    array.as_std()[0]
}

fn main() {}
