//! Fuzz targets for every parser in aram. `fuzz/run` builds this, and names the target in `ARAM_FUZZ`.

#![no_main]

mod files;
mod readers;
mod sort_keys;

#[allow(dead_code, unused_imports, reason = "only the command uses all of it")]
#[path = "../../cli/src"]
mod command {
    pub mod input;
    pub mod storage;
    pub mod terminal;
    pub mod sort {
        pub mod csv;
        pub mod key;
        pub mod number;
    }
}

use std::sync::LazyLock;

use command::{input, input::Format, storage, terminal};

fn usage(message: impl ToString) -> anyhow::Error {
    anyhow::Error::msg(message.to_string())
}

static TARGET: LazyLock<fn(&[u8])> =
    LazyLock::new(|| match &*std::env::var("ARAM_FUZZ").unwrap_or_default() {
        "store" => files::store,
        "array" => files::array,
        "trace" => files::trace,
        "npy" => readers::npy,
        "matrix-market" => |bytes| readers::read(bytes, Some(Format::MatrixMarket)),
        "metis" => |bytes| readers::read(bytes, Some(Format::Metis)),
        "table" => |bytes| readers::read(bytes, None),
        "sort-keys" => sort_keys::compare,
        other => panic!("there is no fuzz target `{other}`"),
    });

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| TARGET(bytes));
