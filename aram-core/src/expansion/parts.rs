//! The part of an element that an expression uses.

use core::ops::{Deref, Range};

/// What an expression uses of an element, if that can be counted.
#[diagnostic::on_unimplemented(
    message = "cannot change an array element through a reference: the writes would not be counted",
    label = "borrowed mutably here",
    note = "copy it out and assign it back: `let mut x = a[i]; change(&mut x); a[i] = x;`",
    note = "or assign what changes: `a[i].field = x`, `a[i][j] = x`, `a[i] = [x; N]`"
)]
pub trait Counted {
    /// The addresses of its bytes.
    fn addresses(self) -> Range<usize>;
}

#[diagnostic::do_not_recommend]
impl<P> Counted for *const P {
    #[inline(always)]
    fn addresses(self) -> Range<usize> {
        self.addr()..self.addr().wrapping_add(size_of::<P>())
    }
}

#[diagnostic::do_not_recommend]
impl<P> Counted for *const [P] {
    #[inline(always)]
    fn addresses(self) -> Range<usize> {
        self.addr()..self.addr().wrapping_add(size_of::<P>().wrapping_mul(self.len()))
    }
}

#[diagnostic::do_not_recommend]
impl Counted for *const str {
    #[inline(always)]
    fn addresses(self) -> Range<usize> {
        (self as *const [u8]).addresses()
    }
}

/// No type is this.
#[diagnostic::on_unimplemented(
    message = "cannot loop over mutable references to an array's elements: the writes would not be counted",
    label = "borrowed mutably here",
    note = "write `a.for_each_mut(|x| ..)`, or loop over the indices and assign `a[i] = x`",
    note = "to read only, write `a.iter()`"
)]
pub trait Uncounted {}

/// A use that is not `Counted`.
pub struct MutableBorrow;

/// The receiver of a method that rows have. For any other receiver, that method is some other
/// method of the same name, which is charged for all of it.
pub struct Receiver<P: ?Sized>(NoRow<P>);

pub struct NoRow<P: ?Sized>(*const P);

impl<P: ?Sized> Receiver<P> {
    #[inline(always)]
    pub fn new(receiver: *const P) -> Self {
        Self(NoRow(receiver))
    }
}

macro_rules! rows {
    ($([$($parameters:tt)*] $row:ty),*) => {$(
        impl<$($parameters)*> Receiver<$row> {
            #[inline(always)]
            pub fn measured(&self) -> *const () {
                self.0.0.cast()
            }

            pub fn changed(&self) -> MutableBorrow {
                MutableBorrow
            }
        }
    )*};
}

rows!([P, const N: usize] [P; N], [P] [P]);

impl<P: ?Sized> Deref for Receiver<P> {
    type Target = NoRow<P>;

    #[inline(always)]
    fn deref(&self) -> &NoRow<P> {
        &self.0
    }
}

impl<P: ?Sized> NoRow<P> {
    #[inline(always)]
    pub fn measured(&self) -> *const P {
        self.0
    }

    #[inline(always)]
    pub fn changed(&self) -> *const P {
        self.0
    }
}

/// The copy that a compound assignment works on: as it was fetched, and as it is now.
pub struct Part<P>(pub(super) Option<(P, P)>);

impl<P> Default for Part<P> {
    #[inline(always)]
    fn default() -> Self {
        Self(None)
    }
}

impl<P> Part<P> {
    #[inline(always)]
    pub fn updated(&mut self) -> &mut P {
        &mut self.0.as_mut().expect("the part is fetched first").1
    }

    /// The part as it was fetched, and as it is now.
    #[inline(always)]
    pub fn finish(self) -> (P, P) {
        self.0.expect("the part is fetched first")
    }
}
