use aram::prelude::*;

fn main() {
    let _ = Ram::default().zeroed::<(u32, u64)>(1);
}
