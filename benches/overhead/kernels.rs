//! Kernels that are written once, and compiled both for plain slices and for arrays.

use aram::Element;

#[derive(Clone, Copy, Debug, Default, PartialEq, Element)]
#[repr(C)]
pub struct Node {
    pub key: u64,
    pub children: [u32; 2],
}

/// Each kernel reads `keys`, which are random, and works in the other two, which start as zeroes.
macro_rules! kernels {
    ($(fn $name:ident($keys:pat, $words:pat, $nodes:pat) $body:block)*) => {
        pub type OnSlices = fn(&[u64], &mut [u64], &mut [Node]);
        pub type OnArrays = fn(&Slice<u64, Ram>, &mut Slice<u64, Ram>, &mut Slice<Node, Ram>);
        /// Each kernel on slices, on `Slice`s under `#[aram]`, and on arrays under `#[aram(slices)]`.
        pub const ALL: &[(&str, OnSlices, [OnArrays; 2])] =
            &[$((stringify!($name), on_slices::$name, [on_arrays::$name, under_slices::$name])),*];

        use aram::{Ram, Slice};

        #[allow(clippy::needless_range_loop, clippy::manual_memcpy, reason = "the loops are the point")]
        mod on_slices {
            use super::Node;
            $(pub fn $name($keys: &[u64], $words: &mut [u64], $nodes: &mut [Node]) $body)*
        }

        #[allow(clippy::needless_range_loop, clippy::manual_memcpy, reason = "the loops are the point")]
        #[aram::aram(slices)]
        mod under_slices {
            use super::Node;
            $(pub fn $name($keys: &[u64], $words: &mut [u64], $nodes: &mut [Node]) $body)*
        }

        mod on_arrays {
            use super::Node;
            use aram::prelude::*;
            $(#[aram] pub fn $name<M: Memory>($keys: &Slice<u64, M>, $words: &mut Slice<u64, M>, $nodes: &mut Slice<Node, M>) $body)*
        }
    };
}

kernels! {
    fn prefix_sums(keys, sums, _) {
        for i in 1..keys.len() {
            sums[i] = sums[i - 1].wrapping_add(keys[i]);
        }
    }

    fn vector_update(keys, totals, _) {
        for i in 0..keys.len() {
            totals[i] += keys[i] >> 8;
        }
    }

    fn histogram(keys, bins, _) {
        for i in 0..keys.len() {
            bins[keys[i] as usize % 4096] += 1;
        }
    }

    fn shell_sort(keys, sorted, _) {
        for i in 0..keys.len() {
            sorted[i] = keys[i];
        }
        let mut gap = keys.len();
        while gap > 1 {
            gap = gap / 3 + 1;
            for mut i in gap..keys.len() {
                while i >= gap && sorted[i - gap] > sorted[i] {
                    sorted.swap(i - gap, i);
                    i -= gap;
                }
            }
        }
    }

    fn search_tree(keys, _, nodes) {
        for new in 1..keys.len() {
            let (key, mut node) = (keys[new], 0);
            nodes[new].key = key;
            loop {
                let side = usize::from(key > nodes[node].key);
                match nodes[node].children[side] {
                    0 => break nodes[node].children[side] = new as u32,
                    child => node = child as usize,
                }
            }
        }
    }

    fn tiled_product(matrix, square, _) {
        const TILE: usize = 16;
        let n = matrix.len().isqrt();
        for tile in 0..(n / TILE) * (n / TILE) {
            let (top, left) = (tile / (n / TILE) * TILE, tile % (n / TILE) * TILE);
            for i in top..top + TILE {
                for j in left..left + TILE {
                    let mut sum = 0u64;
                    for k in 0..n {
                        sum = sum.wrapping_add(matrix[i * n + k].wrapping_mul(matrix[k * n + j]));
                    }
                    square[i * n + j] = sum;
                }
            }
        }
    }

    fn union_find(keys, parents, _) {
        for i in 0..keys.len() {
            parents[i] = i as u64;
        }
        for i in 0..keys.len() {
            let mut root = keys[i] as usize % keys.len();
            while parents[root] != root as u64 {
                parents[root] = parents[parents[root] as usize];
                root = parents[root] as usize;
            }
            parents[root] = i as u64;
            parents[i] = i as u64;
        }
    }

    fn equality(keys, words, _) {
        let len = words.len();
        words.copy_from_slice(&keys[..len]);
        words[0] = u64::from(words[..] == keys[..]);
    }

    fn rotate_left(keys, words, _) {
        words[0] = 1;
        words.rotate_left(keys.len() / 3);
    }

    fn reverse(_, words, _) {
        words[0] = 1;
        words.reverse();
    }

    fn contains(keys, words, _) {
        words[0] = u64::from(keys.contains(&0));
    }

    fn is_sorted(_, words, _) {
        words[0] = u64::from(words.is_sorted());
    }

    fn chunks_exact(keys, words, _) {
        words[0] = keys.chunks_exact(4).map(|four| four[0] ^ four[1] ^ four[2] ^ four[3]).fold(0, u64::wrapping_add);
    }

    fn chunks_exact_mut(_, words, _) {
        #[allow(unused_mut, reason = "a view needs it")]
        for mut pair in words.chunks_exact_mut(2) {
            pair[0] = pair[1] + 1;
        }
    }

    fn windows(keys, words, _) {
        words[0] = keys.windows(2).filter(|pair| pair[0] < pair[1]).count() as u64;
    }

    fn zip_map_fold(keys, words, _) {
        words[0] = keys.iter().zip(words.iter()).map(|(key, word)| key ^ word).fold(0, u64::wrapping_add);
    }
}
