//! Every algorithm at its least M, with pages of every size.

use std::fmt::Debug;

use aram::{Error, Ram};

use crate::support::memory::TestMemory;
use crate::support::model;

/// `solve` runs an algorithm, or `auto` for `None`. Each must agree with the first at the M that its error asks
/// for, a little above that, and on both sides of one and of two pages.
pub fn assert_holds_at_the_edges<A: Copy + Debug, R: PartialEq + Debug>(
    algorithms: &[A],
    solve: impl Fn(&TestMemory, Option<A>) -> Result<R, Error>,
) {
    let memory = |words, page| TestMemory::new(Ram::new(model(words, 10).with_page_bytes(page).unwrap()));
    let expected = solve(&memory(4096, 8), Some(algorithms[0])).unwrap();
    for page in (3..=16).map(|log| 1 << log) {
        for algorithm in algorithms.iter().copied().map(Some).chain([None]) {
            let least = match solve(&memory(1, page), algorithm) {
                Err(Error::SmallMemoryTooSmall { least, .. }) if algorithm.is_some() => least,
                _ => 1,
            };
            for words in [least, least + 1, 2 * least + 3, page / 8 - 1, page / 8, page / 4]
                .map(|words| words.max(least))
            {
                let case = format!("{algorithm:?}, M = {words}, pages of {page} bytes");
                assert_eq!(solve(&memory(words, page), algorithm).expect(&case), expected, "{case}");
            }
        }
    }
}
