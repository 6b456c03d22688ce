//! The transforms on `Paged`, where the counts are pages.

use aram::{
    Counts,
    fft::{self, Algorithm, Complex, Direction},
    prelude::*,
};

use super::{noise, reference, relative_error};
use crate::support::memory::TestMemory;
use crate::support::model;

/// Checks the answer, and returns the cost. Without an algorithm it runs `auto`.
fn measure(algorithm: Option<Algorithm>, len: usize, (small, omega, page): (usize, u64, usize)) -> Counts {
    let (memory, signal) =
        (TestMemory::paged(Ram::new(model(small, omega).with_page_bytes(page).unwrap())), noise(len));
    let (input, mut output) = (memory.array_from(&signal).unwrap(), memory.zeroed(len).unwrap());
    let (result, counts) = memory.measure(|| match algorithm {
        Some(algorithm) => fft::run(algorithm, &input, &mut output, Direction::Inverse),
        None => fft::auto(&input, &mut output, Direction::Inverse),
    });
    result.unwrap();
    let error = relative_error(&output.to_vec(), &reference(&signal, Direction::Inverse));
    assert!(error < 1e-13, "{algorithm:?}, n = {len}, {:?}: error {error:e}", memory.model());
    counts
}

#[test]
fn auto_costs_little_more_than_textbook_at_any_page_size() {
    for len in [12, 94, 521, 729, 1024] {
        for (small, page) in
            [(16, 32), (64, 64), (64, 256), (64, 4096), (600, 8), (600, 256), (5000, 4096), (9000, 64)]
        {
            let textbook = measure(Some(Algorithm::Textbook), len, (small, 1, page));
            for omega in [1, 30] {
                let setting = (small, omega, page);
                let ratio = measure(None, len, setting).cost(omega) as f64 / textbook.cost(omega) as f64;
                assert!(ratio <= 1.1, "n = {len}, {setting:?}: {ratio}");
                measure(Some(Algorithm::Layered), len, setting);
            }
        }
    }
}

#[test]
fn a_pass_writes_each_page_once_and_dear_writes_buy_fewer_passes() {
    // Small memory has 16 pages of 16 values for a tile, and one to cache.
    let (len, pages) = (1 << 12, 1 << 8);
    let writes = |algorithm, omega| measure(Some(algorithm), len, (17 * 32, omega, 256)).writes;
    assert_eq!(writes(Algorithm::Blocked, 1), 3 * pages);
    assert_eq!(writes(Algorithm::Layered, 100), pages);
}

#[test]
fn every_algorithm_works_at_its_least_memory() {
    for len in [96, 521] {
        let expected = crate::fft::reference(&noise(len), Direction::Forward);
        crate::edges::assert_holds_at_the_edges(Algorithm::ALL, |memory, algorithm| {
            let (input, mut output) = (memory.array_from(&noise(len))?, memory.zeroed(len)?);
            fft::run(algorithm.unwrap_or(fft::choose(&input)), &input, &mut output, Direction::Forward)?;
            assert!(crate::fft::relative_error(&output.to_vec(), &expected) < 1e-13);
            Ok(())
        });
    }
}

#[test]
fn auto_does_without_scratch_space_if_there_is_no_room() {
    let memory = TestMemory::new(aram::Region::new(model(16, 1), vec![0u8; 5 * 4096 * 8].leak()));
    let (input, mut output) = (memory.array_from(&noise(4096)).unwrap(), memory.zeroed(4096).unwrap());
    assert!(fft::run(fft::choose(&input), &input, &mut output, Direction::Forward).is_err());
    fft::auto(&input, &mut output, Direction::Forward).unwrap();
    assert!(
        crate::fft::relative_error(
            &output.to_vec(),
            &crate::fft::reference(&noise(4096), Direction::Forward)
        ) < 1e-13
    );
}

#[test]
fn auto_does_not_recompute_for_long_to_save_little() {
    let choice = |len| fft::choose(&TestMemory::new(Ram::default()).zeroed::<Complex<f64>>(len).unwrap());
    assert_eq!([choice(1 << 16), choice(21 << 14)], [Algorithm::Layered, Algorithm::Blocked]);
}
