//! Where the program calls in: the compiler's hooks, and the functions of the C library that the linker wraps.

use alloc::boxed::Box;
use core::{arch::naked_asm, ffi::c_int, ptr};

use crate::{
    interface::deliver,
    recorder::Written,
    shadow::GRANULE_BYTES,
    sites::Frame,
    system::{__real_calloc, __real_free, __real_malloc, __real_realloc, __real_write},
    thread::Thread,
    with_recorder,
};

/// A listener gets its records once it has this many, which still fit in the processor's first cache.
const DELIVERED_RECORDS: usize = 512;

type ThreadStart = extern "C" fn(usize) -> usize;

unsafe extern "C" {
    fn __real_posix_memalign(block: *mut *mut u8, alignment: usize, bytes: usize) -> c_int;
    fn __real_memmove(target: *mut u8, source: *const u8, len: usize) -> *mut u8;
    fn __real_memset(target: *mut u8, byte: c_int, len: usize) -> *mut u8;
    fn __real_memcmp(first: *const u8, second: *const u8, len: usize) -> c_int;
    fn __real_read(file: c_int, bytes: *mut u8, len: usize) -> isize;
    fn __real_pread64(file: c_int, bytes: *mut u8, len: usize, offset: i64) -> isize;
    fn __real_pwrite64(file: c_int, bytes: *const u8, len: usize, offset: i64) -> isize;
    fn __real_mprotect(start: usize, len: usize, access: c_int) -> c_int;
    fn __real_pthread_create(thread: usize, attributes: usize, start: ThreadStart, argument: usize) -> c_int;
}

/// Defines symbols that run a body with four arguments, and with the frame of their caller.
///
/// Rust cannot name a return address, so each symbol is a few instructions that put it where a fifth argument goes.
macro_rules! hooks {
    ($($($symbol:ident)|+ => |$($argument:tt: $type:ty),*; $frame:tt| -> $result:ty $body:block)*) => {$(
        const _: () = {
            #[allow(unused_unsafe, reason = "only some bodies need it")]
            unsafe extern "C" fn hook($($argument: $type,)* $frame: Frame) -> $result {
                // SAFETY: the program passed what the C function of this name needs, or is about to touch these bytes.
                unsafe { $body }
            }
            $(
                #[unsafe(naked)]
                #[unsafe(no_mangle)]
                extern "C" fn $symbol() {
                    #[cfg(target_arch = "x86_64")]
                    naked_asm!("mov r8, [rsp]", "mov r9, rbp", "jmp {}", sym hook);
                    #[cfg(target_arch = "aarch64")]
                    naked_asm!("mov x4, x30", "mov x5, x29", "b {}", sym hook);
                }
            )+
        };
    )*};
}

macro_rules! loads_and_stores {
    ($($load:ident, $store:ident: $bytes:literal;)*) => {$(hooks! {
        $load => |address: usize, _: usize, _: usize, _: usize; frame| -> () { access::<$bytes, false>(address, frame) }
        $store => |address: usize, _: usize, _: usize, _: usize; frame| -> () { access::<$bytes, true>(address, frame) }
    })*};
}

loads_and_stores! {
    __asan_load1, __asan_store1: 1;
    __asan_load2, __asan_store2: 2;
    __asan_load4, __asan_store4: 4;
    __asan_load8, __asan_store8: 8;
    __asan_load16, __asan_store16: 16;
}

hooks! {
    __asan_init | __asan_version_mismatch_check_v8 | __asan_handle_no_return =>
        |_: usize, _: usize, _: usize, _: usize; _| -> () {}
    __asan_loadN => |start: *const u8, len: usize, _: usize, _: usize; frame| -> () { read(start, len, frame) }
    __asan_storeN => |start: *mut u8, len: usize, _: usize, _: usize; frame| -> () {
        write(start, len, Written::Later, frame)
    }
    __asan_memcpy | __asan_memmove | __wrap_memcpy | __wrap_memmove =>
        |target: *mut u8, source: *const u8, len: usize, _: usize; frame| -> *mut u8 {
            read(source, len, frame);
            write(target, len, Written::CopyOf(source), frame);
            __real_memmove(target, source, len)
        }
    __asan_memset | __wrap_memset => |target: *mut u8, byte: c_int, len: usize, _: usize; frame| -> *mut u8 {
        write(target, len, Written::Repeated(byte as u8), frame);
        __real_memset(target, byte, len)
    }
    __wrap_memcmp | __wrap_bcmp => |first: *const u8, second: *const u8, len: usize, _: usize; frame| -> c_int {
        let order = __real_memcmp(first, second, len);
        // It need read only as far as the first difference.
        let differs_at = (0..if order == 0 { 0 } else { len }).find(|&at| *first.add(at) != *second.add(at));
        read(first, differs_at.map_or(len, |at| at + 1), frame);
        read(second, differs_at.map_or(len, |at| at + 1), frame);
        order
    }
    __wrap_read => |file: c_int, target: *mut u8, len: usize, _: usize; frame| -> isize {
        filled(target, __real_read(file, target, len), frame)
    }
    __wrap_pread64 => |file: c_int, target: *mut u8, len: usize, offset: i64; frame| -> isize {
        filled(target, __real_pread64(file, target, len, offset), frame)
    }
    __wrap_write => |file: c_int, source: *const u8, len: usize, _: usize; frame| -> isize {
        sent(source, __real_write(file, source, len), frame)
    }
    __wrap_pwrite64 => |file: c_int, source: *const u8, len: usize, offset: i64; frame| -> isize {
        sent(source, __real_pwrite64(file, source, len, offset), frame)
    }
    // A block has at least a granule, whichever `malloc` the program links.
    __wrap_malloc => |len: usize, _: usize, _: usize, _: usize; frame| -> *mut u8 {
        allocated(__real_malloc(len.max(GRANULE_BYTES)), len, 1, frame)
    }
    __wrap_calloc => |count: usize, bytes: usize, _: usize, _: usize; frame| -> *mut u8 {
        let len = count.saturating_mul(bytes);
        allocated(__real_calloc(1, len.max(GRANULE_BYTES)), len, 1, frame)
    }
    __wrap_posix_memalign => |block: *mut *mut u8, alignment: usize, len: usize, _: usize; frame| -> c_int {
        let error = __real_posix_memalign(block, alignment, len.max(GRANULE_BYTES));
        allocated(if error == 0 { *block } else { ptr::null_mut() }, len, alignment, frame);
        error
    }
    __wrap_realloc => |old: *mut u8, len: usize, _: usize, _: usize; frame| -> *mut u8 {
        let (frame, reallocate) = (unless_paused(frame), || __real_realloc(old, len.max(GRANULE_BYTES)));
        // Under the lock, or another thread could be given the old address while the old block still has it.
        let recorded = with_recorder(|recorder, thread| {
            let new = reallocate();
            match (!new.is_null()).then(|| recorder.heap.remove(old.addr())) {
                Some(Some(old)) => recorder.reallocate(thread, frame, old, new.addr(), len),
                Some(None) => recorder.allocate(thread, frame, new.addr(), len, 1),
                None => {}
            }
            new
        });
        recorded.unwrap_or_else(reallocate)
    }
    __wrap_free => |start: *mut u8, _: usize, _: usize, _: usize; _| -> () {
        with_recorder(|recorder, _| recorder.heap.remove(start.addr()).map(|block| recorder.free(block)));
        __real_free(start)
    }
    // The last store must be looked at while it can still be read.
    __wrap_mprotect => |start: usize, len: usize, access: c_int, _: usize; _| -> c_int {
        with_recorder(|_, _| {});
        __real_mprotect(start, len, access)
    }
    __wrap_pthread_create => |thread: usize, attributes: usize, start: ThreadStart, argument: usize; _| -> c_int {
        let parent = Thread::current();
        let listener = parent.listener.get().max(parent.started_under.get());
        let launch = Box::into_raw(Box::new((start, argument, listener)));
        __real_pthread_create(thread, attributes, start_thread, launch as usize)
    }
}

extern "C" fn start_thread(launch: usize) -> usize {
    // SAFETY: `pthread_create` passes on the box that its wrapper made.
    let (start, argument, listener) =
        *unsafe { Box::<(ThreadStart, usize, u64)>::from_raw(launch as *mut _) };
    Thread::current().started_under.set(listener);
    start(argument)
}

/// A load or a store of one value. Most are to the stack, and return before any register has been saved.
#[inline(always)]
fn access<const BYTES: usize, const IS_STORE: bool>(address: usize, frame: Frame) {
    #[inline(never)]
    extern "C" fn beyond_stack<const BYTES: usize, const IS_STORE: bool>(address: usize, frame: Frame) {
        record(address, BYTES, IS_STORE.then_some(Written::Later), frame);
    }
    if !Thread::current().ignores(address) {
        beyond_stack::<BYTES, IS_STORE>(address, frame);
    }
}

#[inline(never)]
fn read(start: *const u8, len: usize, frame: Frame) {
    if !Thread::current().ignores(start.addr()) {
        record(start.addr(), len, None, frame);
    }
}

#[inline(never)]
fn write(start: *mut u8, len: usize, written: Written, frame: Frame) {
    if !Thread::current().ignores(start.addr()) {
        record(start.addr(), len, Some(written), frame);
    }
}

#[inline(always)]
fn record(start: usize, len: usize, written: Option<Written>, frame: Frame) {
    let thread = Thread::current();
    // Delivered before the new record, since a store that has yet to happen could not be settled.
    if thread.undelivered.get() >= DELIVERED_RECORDS {
        deliver();
    }
    with_recorder(|recorder, thread| recorder.access(thread, frame, start, len, written));
}

fn filled(target: *mut u8, len: isize, frame: Frame) -> isize {
    write(target, len.max(0) as usize, Written::Unknown, frame);
    len
}

fn sent(source: *const u8, len: isize, frame: Frame) -> isize {
    read(source, len.max(0) as usize, frame);
    len
}

fn unless_paused(frame: Frame) -> Option<Frame> {
    (!Thread::current().is_paused()).then_some(frame)
}

fn allocated(start: *mut u8, len: usize, alignment: usize, frame: Frame) -> *mut u8 {
    let frame = unless_paused(frame);
    if !start.is_null() {
        with_recorder(|recorder, thread| recorder.allocate(thread, frame, start.addr(), len, alignment));
    }
    start
}
