#![no_std]
#![no_main]

use aram::prelude::*;
use aram_size::{opaque, program, region};

program!(opaque(&mut region()?.zeroed::<u32>(opaque(9)).ok()?).sort_unstable());
