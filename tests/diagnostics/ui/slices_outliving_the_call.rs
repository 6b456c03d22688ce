use aram::prelude::*;

type Job<'a> = Box<dyn FnOnce() + 'a>;

#[aram(slices)]
#[allow(mismatched_lifetime_syntaxes)]
fn clear_later(values: &mut [u64]) -> Job {
    Box::new(move || values.fill(0))
}

#[aram]
fn elements<M: Memory>(array: &Slice<u64, M>) -> Box<dyn Iterator<Item = u64> + '_> {
    let values = array.as_std();
    Box::new(values.iter().copied())
}

fn main() {}
