//! The `aram` command.

fn main() {}
