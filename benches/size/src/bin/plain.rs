#![no_std]
#![no_main]

use aram_size::{opaque, program};

fn clamp(values: &mut [u32], most: u32) {
    for i in 0..values.len() {
        if values[i] > most {
            values[i] = most;
        }
    }
}

program!(clamp(opaque(&mut [][..]), opaque(9)));
