use aram::aram;

#[aram(slices)]
fn drain(slots: &mut [Option<u8>]) {
    for slot in slots.iter_mut() {
        if let Some(value) = slot.as_mut() {
            *value = 0;
        }
    }
}

fn main() {}
