//! A program whose accesses are known. A line's comment gives the words that it reads and writes.

#![allow(warnings)]

use std::hint::black_box;

fn main() {
    let (mut first, mut second) = black_box((vec![0u64; 100], vec![0u64; 100]));
    let (mut on_stack, text) = ([0u64; 100], black_box("a".repeat(800)));
    for i in 0..black_box(100) {
        *black_box(&mut first[i]) = i as u64; // 0 100
        black_box(*black_box(&first[i])); // 100 0
        *black_box(&mut on_stack[i]) += 1; // 0 0
    }
    second.copy_from_slice(black_box(&first)); // 100 100
    black_box(black_box(&first) == black_box(&second)); // 200 0
    black_box(&mut first).fill(0); // 0 100
    black_box(&mut second).reserve(1000); // 100 100
    black_box(text.clone()); // 100 100
    black_box((first, second));
}
