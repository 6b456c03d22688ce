//! One layer of comparators.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Family {
    Bitonic,
    OddEvenMerge,
}

/// Both families merge sorted runs of `half` wires in layers at the distances `half`, `half`/2, …, 1.
#[derive(Clone, Copy)]
pub(super) struct Layer {
    pub family: Family,
    pub half: usize,
    pub distance: usize,
}

impl Layer {
    pub fn first(family: Family) -> Self {
        Self { family, half: 1, distance: 1 }
    }

    pub fn next(self) -> Option<Self> {
        match self.distance {
            1 => self.half.checked_mul(2).map(|half| Self { half, distance: half, ..self }),
            distance => Some(Self { distance: distance / 2, ..self }),
        }
    }

    /// Whether it compares each run of a pair with the other reversed, as a bitonic merge begins.
    pub fn mirrors(self) -> bool {
        self.family == Family::Bitonic && self.distance == self.half
    }

    /// The lower wire of the comparator whose upper wire is `upper`, if there is one.
    #[inline(always)]
    pub fn below(self, upper: usize) -> Option<usize> {
        let Self { family, half, distance } = self;
        let is_upper = if family == Family::OddEvenMerge && distance < half {
            upper & distance == 0 && upper & (half | (half - 1)) > distance
        } else {
            upper & distance != 0
        };
        is_upper.then(|| if self.mirrors() { upper ^ (half | (half - 1)) } else { upper - distance })
    }

    pub fn comparators(self, wires: usize) -> impl Iterator<Item = (usize, usize)> {
        (self.distance..wires).filter_map(move |upper| Some((self.below(upper)?, upper)))
    }

    /// This layer as it acts on wires that are numbered by only the bits in `kept`.
    pub fn among(self, kept: usize) -> Self {
        let renumber = |bit: usize| 1 << (kept & (bit - 1)).count_ones();
        Self { half: renumber(self.half), distance: renumber(self.distance), ..self }
    }
}
