use aram::prelude::*;

#[aram(fast)]
fn still_defined() {}

const _: fn() = still_defined;

fn main() {}
