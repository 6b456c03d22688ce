//! Reads a whole array at once.

/// An array, or a reference to one.
pub trait ReadAll {
    type Element;

    /// The elements, at the cost of reading them.
    fn __aram_read_all(&self) -> &[Self::Element];
}

macro_rules! references {
    ($($reference:ty),*) => {$(
        impl<A: ReadAll + ?Sized> ReadAll for $reference {
            type Element = A::Element;

            #[inline(always)]
            #[track_caller]
            fn __aram_read_all(&self) -> &[A::Element] {
                A::__aram_read_all(self)
            }
        }
    )*};
}

references!(&A, &mut A);
