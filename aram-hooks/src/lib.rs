//! The hooks behind `aram profile` and `aram::instrument`. The interface may change in any version.
//!
//! `aram profile` has the compiler call a hook before each load and store. The hooks are in the *runtime*, whose
//! source this crate carries. It turns each access to the heap into a [`Record`], and sends that to the command, or
//! to the closure's [`listen`]er.
//!
//! In a build without hooks, everything here compiles to nothing.

#![no_std]

mod protocol;

use core::ops::Range;

pub use protocol::*;

/// The `cfg` that marks a build with hooks. Its number changes with the protocol, so a library and a command that
/// disagree on that do not take each other for granted.
pub const CFG: &str = "aram_hooks_1";

macro_rules! sources {
    ($($path:literal),*) => { &[$(($path, include_str!($path))),*] };
}

/// The path and the text of each source file of the runtime, with its root first.
pub const RUNTIME_SOURCES: &[(&str, &str)] = sources![
    "runtime/main.rs",
    "runtime/collector.rs",
    "runtime/heap.rs",
    "runtime/hooks.rs",
    "runtime/interface.rs",
    "runtime/recorder.rs",
    "runtime/shadow.rs",
    "runtime/sites.rs",
    "runtime/system.rs",
    "runtime/thread.rs",
    "runtime/totals.rs",
    "runtime/unchanged.rs",
    "protocol.rs"
];

/// Whether this program is built with hooks.
pub const ARE_PRESENT: bool = cfg!(aram_hooks_1);

#[inline(always)]
fn runtime() -> Option<&'static Interface> {
    #[cfg(aram_hooks_1)]
    {
        unsafe extern "C" {
            safe static __aram_hooks: Interface;
        }
        Some(&__aram_hooks)
    }
    #[cfg(not(aram_hooks_1))]
    None
}

/// Runs aram's own bookkeeping, whose accesses are not counted. What it allocates is small memory.
///
/// The listener first gets all earlier records, so that its memory sees events in their true order.
#[inline(always)]
pub fn paused<R>(work: impl FnOnce() -> R) -> R {
    struct Resume(&'static Interface);
    impl Drop for Resume {
        fn drop(&mut self) {
            (self.0.resume)();
        }
    }
    if !ARE_PRESENT {
        return work();
    }
    let _resume = runtime().filter(|runtime| (runtime.pause)()).map(Resume);
    work()
}

/// Says that an array at these addresses has begun, or has ceased, to report its own accesses to `memory`. A listener
/// for that memory does not get them a second time.
#[inline(always)]
pub fn set_self_reporting(memory: MemoryId, addresses: Range<usize>, reports: bool) {
    if let Some(runtime) = runtime() {
        (runtime.set_self_reporting)(memory, addresses.start, addresses.end, reports);
    }
}

/// From now on a site stands for a whole call stack, and not only for a line.
#[inline(always)]
pub fn record_stacks() {
    if let Some(runtime) = runtime() {
        (runtime.record_stacks)();
    }
}

/// The description of a site in this program: `file:line`, and then a line for each function around it.
pub fn describe(site: u32) -> &'static str {
    runtime().map_or("", |runtime| {
        let mut text = "";
        (runtime.describe)(site, &mut text);
        text
    })
}

/// Runs `work`, and gives `listener` the records of its accesses, some hundreds at a time. If it
/// `only_adds` them up, it gets most as totals.
///
/// The listener is called with the hooks paused, from within `work`. If it panics, the program is aborted.
///
/// # Errors
/// If the records would be none, or not all.
pub fn listen<R>(
    memory: MemoryId,
    only_adds: bool,
    mut listener: &mut dyn FnMut(&[Record]),
    work: impl FnOnce() -> R,
) -> Result<R, Refusal> {
    unsafe extern "C" fn deliver(listener: *mut (), records: *const Record, len: usize) {
        // SAFETY: it is the pointer that `begin` was given below, and the runtime lends `len` records.
        unsafe { (*listener.cast::<&mut dyn FnMut(&[Record])>())(core::slice::from_raw_parts(records, len)) }
    }
    struct End<'a>(&'static Interface, &'a mut Option<Refusal>);
    impl Drop for End<'_> {
        fn drop(&mut self) {
            // SAFETY: `begin` succeeded on this thread, and any inner call has ended.
            *self.1 = unsafe { (self.0.end)() }.then_some(Refusal::OtherThreads);
        }
    }
    let runtime = runtime().ok_or(Refusal::NoHooks)?;
    // SAFETY: the listener outlives the guard below, which ends its use.
    if !unsafe { (runtime.begin)(memory, only_adds, deliver, (&raw mut listener).cast()) } {
        return Err(Refusal::NoHooks);
    }
    let mut refusal = None;
    let end = End(runtime, &mut refusal);
    let result = work();
    drop(end);
    refusal.map_or(Ok(result), Err)
}

/// Whether the hooks are running, and count accesses to `address`.
pub fn is_counted(address: usize) -> bool {
    runtime().is_some_and(|runtime| (runtime.is_counted)(address))
}

/// Why a listener did not get all of a closure's accesses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// `aram profile` did not build this program, or is not running it.
    NoHooks,
    /// Threads that the closure started touched large memory.
    OtherThreads,
}
