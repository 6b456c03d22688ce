//! Part of a memory's budget, for one thread.

use core::alloc::Layout;

use crate::{Block, Context, Element, Error, Event, Lent, LentMut, Memory, Slice};

/// The large memory of `M` with a small memory of its own, which is set aside from that of `M` until the
/// share and its arrays are dropped. From [`Memory::share`].
///
/// The library's algorithms take all the small memory that is free, so threads that run them at once
/// each need a share.
///
/// ```
/// use aram::{prelude::*, sort};
///
/// let memory = Ram::default();
/// let mut values = memory.array_from(&[4u64, 3, 2, 1])?;
/// let (mut low, mut high) = values.split_at_mut(2);
/// let half = memory.small_free() / 2;
/// let (first, second) = (memory.share(half)?, memory.share(half)?);
/// std::thread::scope(|scope| {
///     let other = scope.spawn(|| sort::in_place(&mut first.view_mut(&mut low)));
///     sort::in_place(&mut second.view_mut(&mut high)).and(other.join().unwrap())
/// })?;
/// assert_eq!(values, [3, 4, 1, 2]);
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Share<M> {
    inner: M,
    context: Context,
}

impl<M: Memory> Share<M> {
    pub(crate) fn new(inner: &M, words: usize) -> Result<Self, Error> {
        let context = inner.context().share(words)?;
        Event::SmallAllocated { bytes: 0 }.tell(inner);
        Ok(Self { inner: inner.clone(), context })
    }

    /// The same elements, whose algorithms draw on this share.
    ///
    /// # Panics
    /// If `slice` is not in the memory that was shared.
    pub fn view<'a, T: Element>(&self, slice: &'a Slice<T, M>) -> Lent<'a, T, Self> {
        Lent::alias(&self.around(slice), slice)
    }

    /// Like [`view`](Self::view), for writing.
    ///
    /// # Panics
    /// As for `view`.
    pub fn view_mut<'a, T: Element>(&self, slice: &'a mut Slice<T, M>) -> LentMut<'a, T, Self> {
        LentMut::alias(&self.around(slice), slice)
    }

    /// This budget, around the slice's own memory: two wrappers of one memory have the same addresses, but only
    /// the slice's may be told of its accesses.
    #[track_caller]
    fn around<T: Element>(&self, slice: &Slice<T, M>) -> Self {
        assert!(
            self.context.id() == slice.memory().context().id(),
            "the slice is in another memory than the share"
        );
        Self { inner: slice.memory().clone(), context: self.context.clone() }
    }
}

impl<M: Memory> Memory for Share<M> {
    const OBSERVES: bool = M::OBSERVES;

    fn context(&self) -> &Context {
        &self.context
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        self.inner.allocate(layout)
    }

    fn simulated_cache(&self) -> Option<&dyn core::any::Any> {
        self.inner.simulated_cache()
    }

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        self.inner.observe(event);
    }
}
