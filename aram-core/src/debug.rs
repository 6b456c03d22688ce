//! `Debug` for types that hold arrays or closures, where showing an element would cost a read.

/// Shows these fields, and reads nothing. No part of the API.
#[doc(hidden)]
#[macro_export]
macro_rules! __summarised {
    ([$($generics:tt)*] $name:ident $(<$($argument:tt),*>)? $(, |$it:ident| $($field:ident: $value:expr),*)?) => {
        /// Reads nothing.
        impl<$($generics)*> core::fmt::Debug for $name $(<$($argument),*>)? {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                $(let $it = self;)?
                f.debug_struct(stringify!($name))$($(.field(stringify!($field), &$value))*)?.finish_non_exhaustive()
            }
        }
    };
}
