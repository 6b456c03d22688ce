//! What the library calls, in the same process.

use alloc::vec::Vec;
use core::{
    cell::Cell,
    mem,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

use crate::{
    protocol::{Deliver, Interface, Kind, MemoryId, Record},
    recorder::Listener,
    thread::Thread,
    totals, with_recorder,
};

#[unsafe(no_mangle)]
static __aram_hooks: Interface =
    Interface { pause, resume, set_self_reporting, record_stacks, describe, is_counted, begin, end };

extern "C" fn pause() -> bool {
    let thread = Thread::current();
    if thread.is_paused() {
        return false;
    }
    if thread.listener.get() != 0 {
        deliver();
    }
    thread.pause()
}

extern "C" fn resume() {
    Thread::current().resume();
}

/// Gives the thread's listener its records. It runs the user's code, and so without the lock.
#[inline(never)]
pub fn deliver() {
    let taken = with_recorder(|recorder, thread| {
        let words = thread.words.each_ref().map(Cell::take);
        recorder.collector.buffer().diverted += words[0] + words[1];
        let listener = recorder.listener(thread.listener.get())?;
        let totals =
            [Kind::WordsRead, Kind::WordsWritten].into_iter().zip(words).filter(|&(_, words)| words > 0);
        listener.records.extend(totals.map(|(kind, offset)| Record { kind, offset, ..Record::EMPTY }));
        let len = Some(listener.records.len()).filter(|&len| len > 0)?;
        thread.undelivered.set(0);
        Some((listener.deliver, mem::replace(&mut listener.records, Vec::with_capacity(len))))
    });
    if let Some(((deliver, listener), records)) = taken.flatten() {
        let was_running = Thread::current().pause();
        // SAFETY: the caller of `begin` keeps the listener alive, and no hook calls it again during the pause.
        unsafe { deliver(listener, records.as_ptr(), records.len()) };
        if was_running {
            resume();
        }
    }
}

extern "C" fn set_self_reporting(memory: MemoryId, start: usize, end: usize, reports: bool) {
    totals::exclude(start..end);
    with_recorder(|recorder, _| {
        let arrays = recorder.self_reporting.entry((memory, start, end)).or_default();
        *arrays = if reports { *arrays + 1 } else { arrays.saturating_sub(1) };
        if *arrays == 0 {
            recorder.self_reporting.remove(&(memory, start, end));
        }
    });
}

extern "C" fn record_stacks() {
    with_recorder(|recorder, _| recorder.records_stacks = true);
}

extern "C" fn describe(site: u32, text: &mut &'static str) {
    with_recorder(|recorder, _| *text = recorder.sites.descriptions[&site]);
}

extern "C" fn is_counted(address: usize) -> bool {
    with_recorder(|recorder, _| recorder.heap.find(address).array != crate::heap::SMALL) == Some(true)
}

unsafe extern "C" fn begin(
    memory: MemoryId,
    only_adds: bool,
    deliver_to: Deliver,
    listener: *mut (),
) -> bool {
    static LISTENERS: AtomicU64 = AtomicU64::new(0);
    // Within a pause, as in a backend's `observe`, there would be nothing to report.
    if Thread::current().is_paused() {
        return false;
    }
    deliver();
    let begun = with_recorder(|recorder, thread| {
        let number = LISTENERS.fetch_add(1, Relaxed) + 1;
        recorder.listeners.push(Listener {
            number,
            outer: (thread.listener.replace(number), thread.only_adds.replace(only_adds)),
            memory,
            deliver: (deliver_to, listener),
            records: Vec::new(),
            announced: Vec::new(),
            has_missed_threads: false,
        });
    });
    begun.is_some()
}

unsafe extern "C" fn end() -> bool {
    deliver();
    let ended = with_recorder(|recorder, thread| {
        let listener =
            recorder.listeners.extract_if(.., |listener| listener.number == thread.listener.get()).next()?;
        thread.listener.set(listener.outer.0);
        thread.only_adds.set(listener.outer.1);
        Some(listener.has_missed_threads)
    });
    ended.flatten() == Some(true)
}
