//! The splitters as an implicit search tree, which finds a key's bucket without a branch.

use aram_core::{Element, Error, Memory, Slice, Small, words_of};
use aram_macros::aram;

use crate::sort::{Order, report_progress, scramble, small};

pub(super) const FLAG_BYTES: usize = size_of::<u8>();
/// Keys that descend the tree together, so that the processor overlaps their comparisons.
const LANES: usize = 8;

/// Bucket b takes the keys above splitter b − 1, up to and including splitter b. If two splitters
/// are equal, the bucket between them would be empty: it takes the keys equal to them instead, and
/// needs no sorting however many they are.
pub(super) struct Splitters<T: Element, M: Memory> {
    /// Node i has children 2i and 2i + 1, and bucket b is the leaf `tree.len() + b`.
    tree: Small<T, M>,
    /// For each bucket, 1 if its splitter equals the next. Empty if none does.
    tied: Small<u8, M>,
}

#[aram]
impl<T: Element, M: Memory> Splitters<T, M> {
    pub fn draw(
        input: &Slice<T, M>,
        buckets: usize,
        oversampling: usize,
        order: &mut impl Order<T>,
    ) -> Result<Self, Error> {
        let memory = input.memory();
        let (mut tree, mut sample) = (memory.small(buckets)?, memory.small(buckets * oversampling)?);
        // One key from each of equal stretches, at an offset that no periodic input can follow.
        for index in 0..sample.len() {
            let bound = |index: usize| (index as u128 * input.len() as u128 / sample.len() as u128) as usize;
            let (start, end) = (bound(index), bound(index + 1));
            sample[index] = input[start + scramble(index as u64) as usize % (end - start)];
        }
        small::sort(&mut sample, order);
        for bucket in 0..buckets - 1 {
            tree[node_of(bucket, buckets)] = sample[(bucket + 1) * oversampling - 1];
        }
        drop(sample);
        let (mut tied, mut any) = (memory.small(buckets)?, false);
        for bucket in 0..buckets - 2 {
            if !order.less(&tree[node_of(bucket, buckets)], &tree[node_of(bucket + 1, buckets)]) {
                (tied[bucket], any) = (1, true);
            }
        }
        tied.truncate(if any { buckets } else { 0 });
        Ok(Self { tree, tied })
    }

    pub fn holds_equal_keys(&self, bucket: usize) -> bool {
        bucket > 0 && self.tied.get(bucket - 1) == Some(1)
    }

    /// Emits every position in turn, with the bucket of its key.
    #[inline]
    pub fn classify(
        &self,
        input: &Slice<T, M>,
        order: &mut impl Order<T>,
        mut emit: impl FnMut(usize, usize),
    ) {
        let (tree, tied) = (self.tree.as_slice(), self.tied.as_slice());
        let whole = input.len() - input.len() % LANES;
        for start in (0..whole).step_by(LANES) {
            let block = input.view(start..start + LANES);
            let buckets = buckets_of::<T, LANES>(tree, tied, &std::array::from_fn(|lane| block[lane]), order);
            (start..).zip(buckets).for_each(|(position, bucket)| emit(position, bucket));
            report_progress(input.memory(), start, input.len());
        }
        for position in whole..input.len() {
            emit(position, buckets_of(tree, tied, &[input[position]], order)[0]);
        }
        input.memory().charge_small(input.len() * tree.len().ilog2() as usize * words_of::<T>());
    }
}

/// Where the splitter above `bucket` lies in the tree.
#[inline(always)]
fn node_of(bucket: usize, buckets: usize) -> usize {
    let leaf = buckets + bucket;
    leaf >> (leaf.trailing_ones() + 1)
}

#[inline(always)]
fn buckets_of<T, const N: usize>(
    tree: &[T],
    tied: &[u8],
    keys: &[T; N],
    order: &mut impl Order<T>,
) -> [usize; N] {
    // Masking changes no index, and spares the bounds checks.
    let (mut nodes, mask) = ([1; N], tree.len() - 1);
    let tree = &tree[..=mask];
    for _ in 0..tree.len().ilog2() {
        for (node, key) in nodes.iter_mut().zip(keys) {
            *node = 2 * *node + usize::from(order.less(&tree[*node & mask], key));
        }
    }
    let mut buckets = nodes.map(|leaf| leaf - tree.len());
    if !tied.is_empty() {
        for (bucket, key) in buckets.iter_mut().zip(keys) {
            *bucket +=
                usize::from(tied[*bucket] == 1 && !order.less(key, &tree[node_of(*bucket, tree.len())]));
        }
    }
    buckets
}
