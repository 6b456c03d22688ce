//! The core and the macros without `std`. If anything linked it, its panic handler would clash
//! with the one here.

#![no_std]

use aram_core::{Memory, Slice};
use aram_macros::{Element, aram};

#[derive(Clone, Copy, Element)]
#[element(crate = aram_core)]
#[repr(C)]
pub struct Reading {
    sum: u32,
    count: u32,
}

#[aram(crate = aram_core)]
pub fn record<M: Memory>(readings: &mut Slice<Reading, M>, sensor: usize, value: u32) {
    readings[sensor].sum += value;
    readings[sensor].count += 1;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}
