//! Fixed hashes. They make every run repeat exactly, and are no defence against chosen keys.

/// 2⁶⁴ over the golden ratio. Its multiples spread consecutive numbers as evenly as any can.
const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// One multiplication: a bijection whose *high* bits depend on all of `value`.
pub fn spread(value: u64) -> u64 {
    value.wrapping_mul(GOLDEN)
}

/// A bijection in which every bit depends on all of `value`: the finaliser of SplitMix64. Its values at
/// 0, 1, 2, … serve as random numbers.
#[inline]
pub fn scramble(value: u64) -> u64 {
    let value = value.wrapping_add(GOLDEN);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

/// Scales a hash to `0..len` by its high bits, with no division.
pub fn below(hash: u64, len: usize) -> usize {
    ((u128::from(hash) * len as u128) >> u64::BITS) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strided_values_fill_all_slots_evenly() {
        for hash in [spread, scramble] {
            for stride in [1, 64, 1000, 1 << 32] {
                let mut slots = [0; 37];
                (0..37_000).for_each(|i| slots[below(hash(i * stride), 37)] += 1);
                assert!(slots.iter().all(|count| (850..1150).contains(count)), "{stride}: {slots:?}");
            }
        }
    }

    #[test]
    fn scramble_is_splitmix64() {
        assert_eq!(scramble(0), 0xe220_a839_7b1d_cdaf);
    }
}
