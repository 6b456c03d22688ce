//! The second promise of `#[aram]`, and the refusals of `#[derive(Element)]`.

#[test]
fn what_cannot_be_counted_does_not_compile() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("ui/*.rs");
}
