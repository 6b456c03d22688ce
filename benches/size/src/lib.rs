//! What the programs share. They are measured, and never run.

#![no_std]

pub use core::hint::black_box as opaque;

use cortex_m as _;

#[cfg(feature = "library")]
#[global_allocator]
static HEAP: embedded_alloc::LlffHeap = embedded_alloc::LlffHeap::empty();

#[panic_handler]
fn halt(_: &core::panic::PanicInfo) -> ! {
    loop {}
}

/// A memory of which the compiler knows nothing.
#[cfg(feature = "library")]
pub fn region() -> Option<aram::Region> {
    Some(aram::Region::new(aram::Model::new(opaque(1024), opaque(10)).ok()?, opaque(&mut [])))
}

/// Makes a program of an expression, in which `?` works on options.
#[macro_export]
macro_rules! program {
    ($body:expr) => {
        #[cortex_m_rt::entry]
        fn main() -> ! {
            loop {
                $crate::opaque((|| Some($body))());
            }
        }
    };
}
