//! Compiles and runs the code in the README and the manual.

macro_rules! pages {
    ($($name:ident = $path:literal,)*) => {$(
        #[doc = include_str!(concat!("../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme = "README.md",
    any_program = "docs/any-program.md",
    flash = "docs/flash.md",
    measuring = "docs/measuring.md",
    microcontrollers = "docs/microcontrollers.md",
    slices = "docs/slices.md",
    storage = "docs/storage.md",
    stores = "docs/stores.md",
    tutorial = "docs/tutorial.md",
    writing_algorithms = "docs/writing-algorithms.md",
    all_pairs = "docs/algorithms/all-pairs.md",
    collections = "docs/algorithms/collections.md",
    dynamic_programs = "docs/algorithms/dynamic-programs.md",
    edit_distance = "docs/algorithms/edit-distance.md",
    fft = "docs/algorithms/fft.md",
    geometry = "docs/algorithms/geometry.md",
    graphs = "docs/algorithms/graphs.md",
    sorting = "docs/algorithms/sorting.md",
    traversals = "docs/algorithms/traversals.md",
}
