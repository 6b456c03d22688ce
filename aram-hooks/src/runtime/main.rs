//! The runtime: the one part of a profiled program that is compiled without hooks.
//!
//! `hooks` is where the program calls in. `heap` gives each address a place that is the same in every run, `sites`
//! finds the user's line, and `recorder` writes both down for the command or a listener.
//!
//! It has no dependencies and no `std`, so that `rustc` alone makes of it one object that any program can link.

#![no_std]
#![cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]

extern crate alloc;

mod collector;
mod heap;
mod hooks;
mod interface;
#[path = "../protocol.rs"]
pub mod protocol;
mod recorder;
mod shadow;
mod sites;
mod system;
mod thread;
mod totals;
mod unchanged;

use core::{
    cell::UnsafeCell,
    sync::atomic::{AtomicBool, Ordering},
};

use recorder::Recorder;
use thread::Thread;

/// One lock for everything, which puts the accesses of all threads in one order.
struct Locked {
    is_held: AtomicBool,
    /// `None` unless `aram profile` runs this process.
    recorder: UnsafeCell<Option<Recorder>>,
}

// SAFETY: the recorder is reached only under the lock.
unsafe impl Sync for Locked {}

static STATE: Locked = Locked { is_held: AtomicBool::new(false), recorder: UnsafeCell::new(None) };

/// The caller has paused its thread, so that no hook can ask for the lock a second time.
/// The only thread of a process need not wait for the atomic operation, as it starts no other while it is here.
#[inline(always)]
fn lock() -> *mut Option<Recorder> {
    while !system::is_single_threaded() && STATE.is_held.swap(true, Ordering::Acquire) {
        system::sched_yield();
    }
    STATE.recorder.get()
}

#[inline(always)]
fn unlock() {
    STATE.is_held.store(false, Ordering::Release);
}

/// Runs `work` with the hooks paused and the lock held, if the process is being profiled.
#[inline(always)]
fn with_recorder<R>(work: impl FnOnce(&mut Recorder, &Thread) -> R) -> Option<R> {
    let thread = Thread::current();
    let (was_running, new_stack) = (thread.pause(), thread.find_stack());
    // SAFETY: the lock is held until the borrow has ended.
    let result = match unsafe { &mut *lock() } {
        Some(recorder) => {
            if let Some(stack) = new_stack {
                recorder.heap.add_stack(stack);
            }
            recorder.store.settle(thread);
            Some(work(recorder, thread))
        }
        None => None,
    };
    unlock();
    if was_running {
        thread.resume();
    }
    result
}

/// Runs before `main`, and before the program's own constructors.
#[used]
#[unsafe(link_section = ".init_array.00050")]
static START: extern "C" fn() = start;

extern "C" fn start() {
    let thread = Thread::current();
    thread.pause();
    let mut recorder = Recorder::new();
    // A hook may have found the stack already, when there was no recorder to tell.
    thread.find_stack();
    recorder.iter_mut().for_each(|recorder| recorder.heap.add_stack(thread.stack()));
    // SAFETY: the lock is held.
    unsafe { *lock() = recorder };
    unlock();
    system::pthread_atfork(before_fork, after_fork::<false>, after_fork::<true>);
    thread.resume();
}

/// Holds the lock across the fork, since a child has no other thread that could release it.
extern "C" fn before_fork() {
    Thread::current().pause_for_fork();
    // SAFETY: the lock is held.
    if let Some(recorder) = unsafe { &mut *lock() } {
        recorder.prepare_fork(Thread::current());
    }
}

extern "C" fn after_fork<const IS_CHILD: bool>() {
    // SAFETY: `before_fork` took the lock.
    if let Some(recorder) = unsafe { &mut *STATE.recorder.get() } {
        recorder.finish_fork(IS_CHILD);
    }
    unlock();
    Thread::current().resume_after_fork();
}
