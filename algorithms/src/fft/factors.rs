//! How a length splits into the sizes that have butterflies, and the rest.

/// The primes that have a butterfly.
const SMALL_PRIMES: [usize; 6] = [2, 3, 5, 7, 11, LARGEST_BUTTERFLY];
pub(super) const LARGEST_BUTTERFLY: usize = 13;

/// A rough part is transformed within a tile. Beyond this, the whole length goes through Bluestein's convolution.
pub(crate) const MAX_ROUGH_PART: usize = 512;

/// `len` without its small prime factors.
pub(crate) fn rough_part(mut len: usize) -> usize {
    for prime in SMALL_PRIMES {
        while len > 1 && len.is_multiple_of(prime) {
            len /= prime;
        }
    }
    len
}

/// The prime factors of `len`, largest first. Its rough part is at most [`MAX_ROUGH_PART`].
pub(super) fn prime_factors(mut len: usize) -> impl Iterator<Item = usize> {
    let mut candidate = rough_part(len).max(LARGEST_BUTTERFLY);
    core::iter::from_fn(move || {
        let is_prime = |value: usize| (2..=value.isqrt()).all(|divisor| !value.is_multiple_of(divisor));
        candidate = (2..=candidate.min(len)).rfind(|&value| len.is_multiple_of(value) && is_prime(value))?;
        len /= candidate;
        Some(candidate)
    })
}

/// The length of Bluestein's convolution: at least 2n − 1, and at most a quarter more.
pub(crate) fn padded_len(len: usize) -> usize {
    let least = (2 * len).saturating_sub(1);
    [1, 3, 5, 7]
        .into_iter()
        .map(|odd| odd * least.div_ceil(odd).next_power_of_two())
        .fold(usize::MAX, usize::min)
}

/// The divisors of `len`, in no particular order.
pub(super) fn divisors(len: usize) -> impl Iterator<Item = usize> {
    let (twos, odd) = (len.trailing_zeros(), len >> len.trailing_zeros());
    let lows = (1..=odd.isqrt()).step_by(2).filter(move |&low| odd.is_multiple_of(low));
    lows.flat_map(move |low| [low, odd / low]).flat_map(move |odd| (0..=twos).map(move |shift| odd << shift))
}

/// The butterfly to split `len` by: at most `widest` if it is a power of two.
pub(super) fn next_radix(len: usize, widest: usize) -> Option<usize> {
    let fits = |&radix: &usize| len.is_multiple_of(radix) && (radix <= widest || radix % 2 == 1);
    [8, 4, 2, 3, 5, 7, 11, 13].into_iter().find(fits)
}

/// The butterflies that split `len` down to its rough part, outermost first.
pub(crate) fn radices(mut len: usize, widest: usize) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || next_radix(len, widest).inspect(|radix| len /= radix))
}

/// Evaluates `$body` with the constant `$name` equal to `$radix`, which is from [`next_radix`].
macro_rules! with_radix {
    ($radix:expr, $name:ident => $body:expr) => {
        with_radix!($radix, $name => $body; 2 3 4 5 7 8 11 13)
    };
    ($radix:expr, $name:ident => $body:expr; $($size:literal)*) => {
        match $radix {
            $($size => {
                const $name: usize = $size;
                $body
            })*
            other => unreachable!("there is no butterfly of size {other}"),
        }
    };
}

pub(super) use with_radix;
