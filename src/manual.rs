//! Compiles and runs the code in the README and the manual.

macro_rules! pages {
    ($($name:ident = $path:literal,)*) => {$(
        #[doc = include_str!(concat!("../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme = "README.md",
    measuring = "docs/measuring.md",
    storage = "docs/storage.md",
    tutorial = "docs/tutorial.md",
    writing_algorithms = "docs/writing-algorithms.md",
}
