//! The choice that each of these problems offers.

/// An algorithm for a dynamic program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The usual loops, on a table in large memory.
    Textbook,
    /// The table a tile at a time, in small memory.
    Tiled,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &[Self] = &[Self::Textbook, Self::Tiled];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Textbook => "textbook",
            Self::Tiled => "tiled",
        }
    }

    pub(super) fn tiled_if(is_cheaper: bool) -> Self {
        if is_cheaper { Self::Tiled } else { Self::Textbook }
    }
}

/// The side of the largest tile that takes at most `free` words, but no more than `most`.
pub(super) fn largest_side(free: usize, most: usize, words: impl Fn(usize) -> usize) -> usize {
    (1..=most.max(1)).take_while(|&side| words(side) <= free).last().unwrap_or(0)
}
