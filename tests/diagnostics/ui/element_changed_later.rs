use aram::Element;

#[derive(Clone, Copy, Element)]
#[repr(C)]
#[aram_test_bodies::pointer_field]
struct Address {
    value: usize,
}

fn main() {}
