//! What the writer and the reader of traces agree on. `docs/formats.md` gives the layout.

pub const MAGIC: &[u8; 8] = b"ARAMTRC\n";
pub const VERSION: u32 = 1;

/// A frame is cut once its payload reaches this size.
pub const FRAME_BYTES: usize = 64 << 10;
/// Longer names are cut, so that a frame's size is bounded.
pub const MOST_NAME_BYTES: usize = 4 << 10;
pub const MOST_FRAME_BYTES: usize = FRAME_BYTES + 2 * MOST_NAME_BYTES;

/// A record opens with one of these tags.
pub mod tag {
    pub const MODEL: u64 = 0;
    pub const SITE: u64 = 1;
    pub const ALLOCATED: u64 = 2;
    pub const NAMED: u64 = 3;
    pub const FREED: u64 = 4;
    pub const PHASE_STARTED: u64 = 5;
    pub const PHASE_ENDED: u64 = 6;
    pub const END: u64 = 7;
    /// An access has the tag `FIRST_ACCESS + 4·site + form`.
    pub const FIRST_ACCESS: u64 = 8;
}

/// How an access is spelled. Each site remembers its last address and its last step.
pub mod form {
    /// One value, by the same step as last time.
    pub const SAME_STEP: u64 = 0;
    /// One value, by the step that follows.
    pub const NEW_STEP: u64 = 1;
    /// Likewise, and the write left all of the value unchanged.
    pub const UNCHANGED: u64 = 2;
    /// A step, a number of values and a number of unchanged words follow.
    pub const GENERAL: u64 = 3;
}

/// Makes small steps of either sign small numbers.
#[inline(always)]
pub fn encode_step(step: u64) -> u64 {
    (step << 1) ^ (step.cast_signed() >> 63).cast_unsigned()
}

#[inline(always)]
pub fn decode_step(code: u64) -> u64 {
    (code >> 1) ^ (code & 1).wrapping_neg()
}
