//! Assertions for your own tests: on the cost of an algorithm, and on the conduct of a backend.

mod conformance;
mod cost;
mod probe;
mod recorded;

pub use crate::observers::heap::HeapAudit;
pub use conformance::{assert_backend_conforms, assert_wrapper_conforms};
pub use cost::{Budget, assert_write_growth};
pub use probe::Probe;
