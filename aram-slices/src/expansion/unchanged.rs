//! The methods of [`Outgoing`] for a value that is none of ours. The compiler tries a trait after inherent methods.

use super::outgoing::Outgoing;
use super::patterns::{Pattern, Untouched};

pub trait Unchanged<V>: Sized {
    fn __aram_receiver(self) -> V;

    #[inline]
    fn __aram_lend(self, _: bool, _: &mut Option<()>) -> V {
        self.__aram_receiver()
    }

    #[inline]
    fn __aram_lend_receiver(self, _: bool) -> V {
        self.__aram_receiver()
    }

    #[inline]
    fn __aram_lend_row(self, _: i32, _: &mut Option<()>) -> V {
        self.__aram_receiver()
    }

    #[inline]
    fn __aram_matched(self, _: Pattern<'_>) -> (Untouched, V) {
        (Untouched, self.__aram_receiver())
    }

    #[inline]
    fn __aram_unread(self) -> V {
        self.__aram_receiver()
    }

    #[inline]
    fn __aram_row(self) -> V {
        self.__aram_receiver()
    }
}

impl<V> Unchanged<V> for Outgoing<V> {
    #[inline]
    fn __aram_receiver(self) -> V {
        self.0
    }
}
