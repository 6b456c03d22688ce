//! No memory says how much room it has, so `auto` finds out by asking for it.

use aram_core::Error;

/// Runs `chosen`. If a memory refuses it, the first of the `others` that succeeds stands in.
#[inline]
pub fn first_with_room<A: Copy + PartialEq, R>(
    chosen: A,
    others: impl IntoIterator<Item = A>,
    mut run: impl FnMut(A) -> Result<R, Error>,
) -> Result<R, Error> {
    let (mut others, mut algorithm, mut refusal) =
        (others.into_iter().filter(|&other| other != chosen), chosen, None);
    loop {
        // One call, so that `run` is compiled once. The error to report is that of the chosen algorithm.
        let error = match (run(algorithm), refusal) {
            (Err(error), None) if error.__is_want_of_room() => error,
            (Err(_), Some(error)) => error,
            (outcome, _) => return outcome,
        };
        let Some(next) = others.next() else { return Err(error) };
        (algorithm, refusal) = (next, Some(error));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_want_of_room_makes_it_try_another() {
        let run = |algorithm| match algorithm {
            0 => Err(Error::invalid_input("not for this input")),
            1 | 2 => Err(Error::OutOfMemory { bytes: algorithm }),
            _ => Ok(algorithm),
        };
        assert!(matches!(first_with_room(1, 0..5, run), Ok(3)));
        assert!(matches!(first_with_room(2, [0, 1], run), Err(Error::OutOfMemory { bytes: 2 })));
        assert!(matches!(first_with_room(0, [3], run), Err(Error::InvalidInput { .. })));
    }
}
