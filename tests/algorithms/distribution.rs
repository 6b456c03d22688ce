//! `pages::distribute`, against a stable sort.

use aram::{Error, Memory, pages};

use crate::support::memory::counting;

#[test]
fn it_is_a_stable_sort_by_bucket_that_writes_a_page_about_once() {
    for (page, skipped) in [(8, 0), (256, 0), (256, 7), (4096, 100)] {
        let (memory, len) = (crate::graphs::inputs::paged(4096, 10, page), 30_000);
        let input = memory.array_from_fn(len, |i| [i as u32, (i * 7919 % 1009) as u32]).unwrap();
        let (mut output, buckets) =
            (memory.zeroed(skipped + len).unwrap(), pages::most_buckets::<[u32; 2]>(&memory));
        let (mut output, bucket_of) =
            (output.view_mut(skipped..), |pair: &[u32; 2]| pair[1] as usize % buckets);
        let (ends, counts) =
            memory.measure(|| pages::distribute(&input, &mut output, buckets, bucket_of).unwrap().to_vec());
        let mut expected = input.to_vec();
        expected.sort_by_key(bucket_of);
        assert!(output.to_vec() == expected);
        assert!(
            ends.into_iter()
                .eq((0..buckets).map(|bucket| expected.partition_point(|pair| bucket_of(pair) <= bucket)))
        );
        assert!(counts.writes as usize <= 8 * len / page + buckets + 1, "{counts:?}");
        let too_many = pages::distribute(&input, &mut output, buckets + 1, bucket_of);
        assert!(matches!(too_many, Err(Error::SmallMemoryTooSmall { least: 4097.., .. })));
    }
}

#[test]
fn bad_buckets_and_lengths_are_errors() {
    let memory = counting(64, 10);
    let (input, mut output) = (memory.array_from(&[0, 1, 2usize]).unwrap(), memory.zeroed(3).unwrap());
    let mut message = |len, bucket_of: &mut dyn FnMut(&usize) -> usize| {
        pages::distribute(&input, &mut output.view_mut(..len), 2, bucket_of).unwrap_err().to_string()
    };
    assert!(message(2, &mut |_| 0).contains("output of 2"));
    assert!(message(3, &mut |&key| key).contains("no bucket 2"));
    for first in [0, 1] {
        let mut calls = 0..;
        assert!(message(3, &mut |_| usize::from(calls.next() >= Some(3)) ^ first).contains("changed"));
    }
}
