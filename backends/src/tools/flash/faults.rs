//! Ways in which real chips are harsher than the simulator is at first.

/// What may go wrong besides the rules. Start from `Faults::default()`, which has none, and set fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Faults {
    /// A torn word may hold any bits, as `NorFlash` allows: even a bit that was written as 1 may read as 0. It has no
    /// effect on a `MultiwriteNorFlash`, which guarantees that a cut leaves only the bits in doubt that it was clearing.
    pub torn_words_hold_anything: bool,
    /// Reading a torn word fails with [`FlashError::Unreadable`](super::FlashError::Unreadable) until its sector is
    /// erased, as on a chip with error correction. Writing zeroes over it mends it too.
    pub torn_words_are_unreadable: bool,
    /// A cut erase leaves its sector reading as blank, though it is not: what is written there before a whole
    /// erase gets stray zeroes.
    pub cut_erases_look_blank: bool,
    /// The erases that a sector takes. Later ones fail with [`FlashError::WornOut`](super::FlashError::WornOut).
    pub endurance: Option<u64>,
    /// An `async` operation does nothing until its second poll, and is ready at its third. So a future can be
    /// dropped before its operation, or after it and before the result is seen.
    pub futures_wait: bool,
}
