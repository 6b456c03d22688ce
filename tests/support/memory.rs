//! The one type of memory that the tests of algorithms run on.

use std::{alloc::Layout, rc::Rc};

use aram::{Block, Context, Counts, Dynamic, Error, Event, Memory, Paged, Ram};

use super::model;

/// Any backend. It counts pages if it was made by [`paged`](Self::paged), and otherwise words.
#[derive(Clone, Debug)]
pub struct TestMemory {
    words: Dynamic,
    pages: Option<Rc<Paged<Ram>>>,
}

pub fn counting(small_words: usize, omega: u64) -> TestMemory {
    TestMemory::new(Ram::new(model(small_words, omega)))
}

impl TestMemory {
    pub fn new(inner: impl Memory + 'static) -> Self {
        Self { words: Dynamic::new(inner), pages: None }
    }

    pub fn paged(ram: Ram) -> Self {
        let pages = Paged::new(ram);
        Self { words: Dynamic::new(pages.clone()), pages: Some(Rc::new(pages)) }
    }

    pub fn counts(&self) -> Counts {
        self.pages.as_ref().map_or_else(|| self.words.counts(), |pages| pages.counts())
    }

    pub fn measure<R>(&self, work: impl FnOnce() -> R) -> (R, Counts) {
        // One call of `work`, so that it is compiled once.
        let (mut work, mut result) = (Some(work), None);
        let once: &mut dyn FnMut() = &mut || result = work.take().map(|work| work());
        let ((), counts) = match &self.pages {
            Some(pages) => pages.measure(once),
            None => self.words.measure(once),
        };
        (result.unwrap(), counts)
    }
}

impl Memory for TestMemory {
    fn context(&self) -> &Context {
        self.words.context()
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        self.words.allocate(layout)
    }

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        self.words.observe(event);
    }
}
