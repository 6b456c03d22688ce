//! What every family of algorithms stands on. Nothing here is public, or knows of any one problem.

pub mod heap;
mod machine;
pub mod mix;
pub mod scratch;

pub use machine::{Machine, Transfers, cheapest, free_bytes, free_pages, has_pages, page_buffer, transfers};
