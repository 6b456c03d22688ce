#![no_std]
#![no_main]

use aram::prelude::*;
use aram_size::{opaque, program};

#[aram]
fn clamp<M: Memory>(values: &mut Slice<u32, M>, most: u32) {
    for i in 0..values.len() {
        if values[i] > most {
            values[i] = most;
        }
    }
}

program!(clamp(&mut Ram::default().lend_mut(opaque(&mut [][..])), opaque(9)));
