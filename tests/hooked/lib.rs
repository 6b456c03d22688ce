//! The tests that need hooks. Run them with `aram profile test -p aram-test-hooked --lib`.

#![cfg(test)]

mod closures;
mod library;

/// Distinct keys in no order.
fn keys(len: usize) -> impl Iterator<Item = u64> + Clone {
    let mix = |key: u64| (key ^ key >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (1..=len as u64).map(move |index| mix(mix(index)))
}
