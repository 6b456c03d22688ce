//! No memory says how much room it has, so `auto` finds out by asking for it.

use crate::prelude::*;

/// Whether a memory refused an array, so that an algorithm that asks for less might succeed. A device that failed to
/// read or to write is no such case.
pub fn is_lack_of_room(error: &Error) -> bool {
    match error {
        Error::OutOfMemory { .. } | Error::HeapExhausted { .. } | Error::SmallMemoryExhausted { .. } => true,
        #[cfg(not(target_os = "none"))]
        Error::Storage { cause, .. } => cause.downcast_ref().is_some_and(|cause: &std::io::Error| {
            use std::io::ErrorKind::{FileTooLarge, OutOfMemory, QuotaExceeded, StorageFull};
            matches!(cause.kind(), FileTooLarge | OutOfMemory | QuotaExceeded | StorageFull)
        }),
        _ => false,
    }
}

/// Runs `chosen`. If a memory has no room for it, the first of the `others` that can run stands in. Returns the one
/// that ran, with its result.
#[inline]
pub fn first_with_room<A: Copy + PartialEq, R>(
    chosen: A,
    others: impl IntoIterator<Item = A>,
    mut run: impl FnMut(A) -> Result<R>,
) -> Result<(A, R)> {
    let (mut others, mut algorithm) = (others.into_iter().filter(|&other| other != chosen), chosen);
    // The lack of room to report is that of the chosen algorithm.
    let mut refusal = None;
    loop {
        // One call, so that `run` is compiled once.
        let error = match run(algorithm) {
            Ok(result) => return Ok((algorithm, result)),
            Err(error) => error,
        };
        // A stand-in may need a larger M, or not take this input.
        let is_unsuited = matches!(error, Error::SmallMemoryTooSmall { .. } | Error::InvalidInput { .. });
        if !(is_lack_of_room(&error) || is_unsuited && refusal.is_some()) {
            return Err(error);
        }
        let first = refusal.unwrap_or(error);
        let Some(next) = others.next() else { return Err(first) };
        (algorithm, refusal) = (next, Some(first));
    }
}

#[cfg(test)]
mod tests {
    use std::io::{self, ErrorKind};

    use super::*;

    #[test]
    fn only_a_lack_of_room_makes_it_try_another() {
        let run = |algorithm| match algorithm {
            0 => Err(Error::invalid_input("not for this input")),
            1 | 2 => Err(Error::OutOfMemory { bytes: algorithm }),
            5 => Err(Error::storage("map", io::Error::from(ErrorKind::StorageFull))),
            6 => Err(Error::storage("write", io::Error::other("a bad sector"))),
            _ => Ok(10 * algorithm),
        };
        assert!(matches!(first_with_room(1, 0..5, run), Ok((3, 30))));
        assert!(matches!(first_with_room(2, [0, 1], run), Err(Error::OutOfMemory { bytes: 2 })));
        assert!(matches!(first_with_room(0, [3], run), Err(Error::InvalidInput { .. })));
        assert!(matches!(first_with_room(5, [4], run), Ok((4, 40))));
        assert!(matches!(first_with_room(6, [4], run), Err(Error::Storage { .. })));
        assert!(matches!(first_with_room(1, [6, 4], run), Err(Error::Storage { .. })));
    }
}
