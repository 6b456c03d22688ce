//! Positions along Hilbert's curve.
//!
//! The curve visits four quadrants in turn, each by a copy of itself that may be mirrored in either
//! diagonal. So a machine of four states turns a bit of x and one of y into two bits of position.

/// The bits of a position.
pub(super) const BITS: u32 = 56;

const SWAPPED: usize = 1;
const FLIPPED: usize = 2;

/// Four steps of the machine at once: from a state and four bits each of x and y, the next state
/// above eight bits of position.
const STEPS: [u16; 1024] = {
    let (mut steps, mut entry) = ([0; 1024], 0);
    while entry < steps.len() {
        let (mut state, mut position, mut bit) = (entry >> 8, 0, 4);
        while bit > 0 {
            bit -= 1;
            let flip = state / FLIPPED;
            let (x, y) = ((entry >> (4 + bit) & 1) ^ flip, (entry >> bit & 1) ^ flip);
            let (x, y) = if state & SWAPPED == 0 { (x, y) } else { (y, x) };
            position = position << 2 | ((3 * x) ^ y);
            if y == 0 {
                state ^= SWAPPED | (x * FLIPPED);
            }
        }
        steps[entry] = (state << 8 | position) as u16;
        entry += 1;
    }
    steps
};

/// Where the curve passes the cell that the top 28 bits of `x` and `y` name.
#[inline]
pub(super) fn position(x: u32, y: u32) -> u64 {
    let (mut state, mut position) = (0, 0);
    for shift in [28, 24, 20, 16, 12, 8, 4] {
        let step = STEPS[(state | (x >> shift & 15) << 4 | (y >> shift & 15)) as usize];
        (state, position) = (u32::from(step) & 0x300, position << 8 | u64::from(step & 0xff));
    }
    position
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curve_moves_to_a_neighbouring_cell() {
        let mut cells: Vec<(u32, u32)> = (0..64 * 64).map(|cell| (cell / 64, cell % 64)).collect();
        cells.sort_by_key(|&(x, y)| position(x << 26, y << 26));
        assert!(cells.is_sorted_by(|a, b| a.0.abs_diff(b.0) + a.1.abs_diff(b.1) == 1));
    }
}
