//! What the MPS2 board with a Cortex-M4 needs: a heap, its PSRAM, and a way to stop.

use core::{mem::MaybeUninit, slice};

use embedded_alloc::LlffHeap;
use semihosting::{eprintln, process};

const PSRAM: *mut u8 = 0x2100_0000 as *mut u8;
/// The small memory, as much again for the gaps that a first-fit heap leaves, and the headers of arrays.
const HEAP_BYTES: usize = 16 * super::SMALL_WORDS + 4096;
const PAINT: u32 = 0xcccc_cccc;

#[global_allocator]
static HEAP: LlffHeap = LlffHeap::empty();

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut SPACE: [MaybeUninit<u8>; HEAP_BYTES] = [MaybeUninit::uninit(); HEAP_BYTES];
    // SAFETY: this runs once, before any allocation, and nothing else uses the space or the PSRAM.
    let region = unsafe {
        HEAP.init(SPACE.as_mut_ptr().addr(), HEAP_BYTES);
        slice::from_raw_parts_mut(PSRAM, super::REGION_BYTES)
    };
    let (outcome, stack_bytes) = with_stack_measured(|| super::run(region));
    eprintln!("stack: {stack_bytes} bytes");
    process::exit(outcome.inspect_err(|error| eprintln!("error: {error}")).is_err().into())
}

/// Paints the free stack, runs `work`, and sees how far down the paint is gone.
fn with_stack_measured<R>(work: impl FnOnce() -> R) -> (R, usize) {
    #[inline(never)]
    fn call<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
    let (bottom, top) = (cortex_m_rt::heap_start(), cortex_m::register::msp::read() as usize);
    // The last words are left to this function's own calls.
    let free = (0..(top - bottom.addr()) / 4 - 64).map(|word| bottom.wrapping_add(word));
    // SAFETY: these words lie between the static data and the stack, and no interrupt is enabled.
    free.clone().for_each(|word| unsafe { word.write_volatile(PAINT) });
    let result = call(work);
    // SAFETY: as above.
    let deepest = free.clone().find(|word| unsafe { word.read_volatile() } != PAINT);
    (result, deepest.map_or(0, |word| top - word.addr()))
}
