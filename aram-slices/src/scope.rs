//! The observers of the arrays that were passed to the running calls.
//!
//! They form a list on the stack. An entry lasts for a closure, so nothing can forget to remove it. Each
//! thread has its own list, and a counted slice cannot leave its thread.

#![allow(unsafe_code)]

use core::cell::Cell;
use core::ptr;

use crate::observer::Observer;

struct Entry<'a> {
    observer: &'a dyn Observer,
    outer: *const (),
}

#[cfg(any(unix, windows, target_os = "wasi", target_os = "unknown"))]
#[inline]
fn with_innermost<R>(work: impl FnOnce(&Cell<*const ()>) -> R) -> R {
    std::thread_local!(static INNERMOST: Cell<*const ()> = const { Cell::new(ptr::null()) });
    INNERMOST.with(work)
}

/// With no threads to tell apart, a counted call keeps every other context out while it runs.
#[cfg(not(any(unix, windows, target_os = "wasi", target_os = "unknown")))]
#[inline]
fn with_innermost<R>(work: impl FnOnce(&Cell<*const ()>) -> R) -> R {
    struct Innermost(Cell<*const ()>);
    // SAFETY: it is used only inside a critical section, and is null outside the outermost one.
    unsafe impl Sync for Innermost {}
    static INNERMOST: Innermost = Innermost(Cell::new(ptr::null()));
    critical_section::with(|_| work(&INNERMOST.0))
}

/// Runs `body` with `observer` being told of the accesses to its addresses.
#[inline]
pub(crate) fn with_observer<R>(observer: Option<&dyn Observer>, body: impl FnOnce() -> R) -> R {
    struct Restore<'a>(&'a Cell<*const ()>, *const ());
    impl Drop for Restore<'_> {
        fn drop(&mut self) {
            self.0.set(self.1);
        }
    }
    let Some(observer) = observer else { return body() };
    with_innermost(|innermost| {
        let entry = Entry { observer, outer: innermost.get() };
        let _restore = Restore(innermost, innermost.replace(ptr::from_ref(&entry).cast()));
        body()
    })
}

/// Gives `report` the observer of the `bytes` at `address`, if there are any and they have one.
pub(crate) fn observer_of(address: usize, bytes: usize, report: &mut dyn FnMut(&dyn Observer)) {
    with_innermost(|innermost| {
        let mut next = innermost.get();
        assert!(
            !next.is_null(),
            "a slice was used after the function under `#[aram(slices)]` had returned, and could not be counted; \
             `aram profile` counts any code as it is"
        );
        // SAFETY: an entry is in the list only while `with_observer` holds it, further up this stack.
        while let Some(entry) = unsafe { next.cast::<Entry<'_>>().as_ref() } {
            let held = entry.observer.addresses();
            if bytes > 0 && held.contains(&address) && bytes <= held.end - address {
                return report(entry.observer);
            }
            next = entry.outer;
        }
    });
}
