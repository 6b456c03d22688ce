//! What is told of the accesses to an array.

use core::ops::Range;
use core::panic::Location;

pub(crate) type Line = &'static Location<'static>;

/// Is told of the accesses to one array.
///
/// # Safety
/// If it [`has_bytes`](Self::has_bytes), then for as long as it is borrowed its
/// [`addresses`](Self::addresses) hold only values with no padding and no interior mutability.
#[allow(unsafe_code)]
pub unsafe trait Observer {
    fn addresses(&self) -> Range<usize>;
    fn has_bytes(&self) -> bool;
    fn on_access(&self, access: PlainAccess<'_>);
}

/// A read or a write of `values` values in a row.
#[derive(Clone, Copy, Debug)]
pub struct PlainAccess<'a> {
    pub is_write: bool,
    pub address: usize,
    pub value_bytes: usize,
    pub values: usize,
    /// Their bytes before and after it, if the observer `has_bytes`.
    pub bytes: Option<(&'a [u8], &'a [u8])>,
    pub line: Line,
}
