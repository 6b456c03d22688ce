//! When the power fails, and what that leaves of the operation under way.

use fastrand::Rng;

use super::FlashError;

/// A power cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cut {
    /// How many more bytes are written or erased first.
    pub after_bytes: u64,
    /// The state of the bits that the cut leaves undefined. With 0, the bytes before the cut are done and the
    /// others untouched. With an odd seed, the word at the cut is also partly done. With an even one, the whole
    /// write is partly done, and a sector being erased holds noise.
    pub seed: u64,
}

/// A supply, which several chips may share.
#[derive(Debug, Default)]
pub struct Power {
    scheduled: Option<Cut>,
    lost_at: Option<u32>,
    /// The bytes that were written or erased on it.
    pub drawn: u64,
    /// The first rule that was broken on any of its chips, whatever became of its error.
    pub broken_rule: Option<FlashError>,
}

impl Power {
    pub fn schedule(&mut self, cut: Cut) {
        self.scheduled = Some(cut);
    }

    pub fn restore(&mut self) -> bool {
        self.scheduled = None;
        self.lost_at.take().is_some()
    }

    pub fn check(&self) -> Result<(), FlashError> {
        self.lost_at.map_or(Ok(()), |address| Err(FlashError::PowerLost { address }))
    }

    /// Draws power for `len` bytes from `address` on, and says if it fails among them.
    pub fn draw(&mut self, address: usize, len: usize) -> Option<Tear> {
        self.drawn += len as u64;
        let cut = self.scheduled.as_mut()?;
        if let Some(left) = cut.after_bytes.checked_sub(len as u64) {
            cut.after_bytes = left;
            return None;
        }
        let (done, seed) = (cut.after_bytes as usize, cut.seed);
        (self.scheduled, self.lost_at) = (None, Some((address + done) as u32));
        Some(Tear { done, seed, rng: Rng::with_seed(seed << 32 ^ (address + done) as u64) })
    }
}

/// An operation that was cut after `done` bytes.
pub struct Tear {
    pub done: usize,
    seed: u64,
    rng: Rng,
}

impl Tear {
    /// Whether every byte of the operation is undefined.
    pub fn is_total(&self) -> bool {
        self.seed > 0 && self.seed.is_multiple_of(2)
    }

    /// Whether the word that starts at byte `index` of the operation is neither done nor untouched.
    pub fn tears(&self, index: usize, word_bytes: usize) -> bool {
        self.is_total()
            || index / word_bytes == self.done / word_bytes && (self.seed > 0 || index < self.done)
    }

    /// Any bits, unless the seed is 0.
    pub fn noise(&mut self) -> Option<u8> {
        (self.seed > 0).then(|| self.rng.u8(..))
    }

    /// The bits of byte `index` of the operation that it reached.
    pub fn reached(&mut self, index: usize, word_bytes: usize) -> u8 {
        let in_last_word = self.seed > 0 && index / word_bytes == self.done / word_bytes;
        match (self.is_total() || in_last_word, index < self.done) {
            (true, _) => self.rng.u8(..),
            (false, true) => 0xff,
            (false, false) => 0,
        }
    }
}
