use aram::prelude::*;

#[aram]
struct Table;

const _: Table = Table;

fn main() {}
