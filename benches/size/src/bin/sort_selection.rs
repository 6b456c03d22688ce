#![no_std]
#![no_main]

use aram::{prelude::*, sort};
use aram_size::{opaque, program, region};

program!({
    let memory = region()?;
    let (keys, mut sorted) = (memory.zeroed::<u32>(opaque(9)).ok()?, memory.zeroed(opaque(9)).ok()?);
    sort::selection(opaque(&keys), opaque(&mut sorted)).ok()?
});
