//! The manual. Start with the [tutorial].

/// The tests run the code in the pages themselves, and rustdoc shows the copies that `build.rs` makes.
macro_rules! pages {
    ($($folder:literal { $($name:ident = $file:literal,)* })*) => {$($(
        #[cfg_attr(doctest, doc = include_str!(concat!("../", $folder, "/", $file)))]
        #[cfg_attr(not(doctest), doc = include_str!(concat!(env!("OUT_DIR"), "/", $file)))]
        pub mod $name {}
    )*)*};
}

pages! {
    "docs" {
        against_crates = "against-crates.md",
        algorithms = "algorithms.md",
        any_program = "any-program.md",
        choosing_parameters = "choosing-parameters.md",
        command = "command.md",
        contributing = "contributing.md",
        design = "design.md",
        flash = "flash.md",
        formats = "formats.md",
        input = "input.md",
        measuring = "measuring.md",
        microcontrollers = "microcontrollers.md",
        performance = "performance.md",
        slices = "slices.md",
        sort_command = "sort-command.md",
        storage = "storage.md",
        stores = "stores.md",
        tutorial = "tutorial.md",
        writing_algorithms = "writing-algorithms.md",
    }
    "docs/algorithms" {
        all_pairs = "all-pairs.md",
        collections = "collections.md",
        dynamic_programs = "dynamic-programs.md",
        edit_distance = "edit-distance.md",
        fft = "fft.md",
        geometry = "geometry.md",
        graphs = "graphs.md",
        sorting = "sorting.md",
        traversals = "traversals.md",
    }
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
