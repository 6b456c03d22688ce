//! Fuzz targets for the parsers of files in aram. `fuzz/run` builds this, and names the target in `ARAM_FUZZ`.

#![no_main]

mod files;
mod readers;

use std::sync::LazyLock;

use aram_input::Format;

static TARGET: LazyLock<fn(&[u8])> =
    LazyLock::new(|| match &*std::env::var("ARAM_FUZZ").unwrap_or_default() {
        "store" => files::store,
        "array" => files::array,
        "trace" => files::trace,
        "npy" => readers::npy,
        "matrix-market" => |bytes| readers::read(bytes, Some(Format::MatrixMarket)),
        "metis" => |bytes| readers::read(bytes, Some(Format::Metis)),
        "table" => |bytes| readers::read(bytes, None),
        other => panic!("there is no fuzz target `{other}`"),
    });

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(bytes));
