//! `Debug` for types that hold arrays, where showing an element costs a read.

/// Shows every entry, by one of the formatter's methods for lists, sets and maps.
macro_rules! listed {
    ([$($generics:tt)*] $type:ty, $form:ident, |$it:ident| $entries:expr) => {
        /// Lists the entries, and so reads them.
        impl<$($generics)*> core::fmt::Debug for $type {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                let $it = self;
                f.$form().entries($entries).finish()
            }
        }
    };
}
