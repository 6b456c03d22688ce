//! Where the program calls in: the compiler's hooks, and the functions of the C library that the linker wraps.

use alloc::boxed::Box;
use core::{arch::naked_asm, ffi::c_int, ops::Range, ptr};

use crate::{
    interface::deliver,
    protocol::FOREIGN_SITE,
    shadow::GRANULE_BYTES,
    sites::Frame,
    system::{__real_calloc, __real_free, __real_malloc, __real_realloc, __real_write},
    thread::Thread,
    totals,
    unchanged::Written,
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

/// Defines symbols that run `$first` and then a body. That gets the frame of the caller, and up to four arguments.
///
/// Rust cannot name a return address, so each symbol is a few instructions that put it in front of the arguments.
macro_rules! hooks {
    ($prologue:ident $first:block
     $(fn $($symbol:ident)|+ ($frame:tt $(, $argument:ident: $type:ty)*) $(-> $result:ty)? $body:block)*) => {$(
        const _: () = {
            #[allow(unused_unsafe, reason = "only some bodies need it")]
            unsafe extern "C" fn hook($frame: Frame $(, $argument: $type)*) $(-> $result)? {
                $first
                // SAFETY: the program passed what the C function of this name needs.
                unsafe { $body }
            }
            $(
                #[unsafe(naked)]
                #[unsafe(no_mangle)]
                extern "C" fn $symbol() {
                    #[cfg(target_arch = "x86_64")]
                    naked_asm!(
                        $prologue!(x86_64),
                        "mov r9, rcx; mov r8, rdx; mov rcx, rsi; mov rdx, rdi",
                        "mov rdi, [rsp]; mov rsi, rbp; jmp {}",
                        sym hook,
                    );
                    #[cfg(target_arch = "aarch64")]
                    naked_asm!(
                        $prologue!(aarch64),
                        "mov x5, x3; mov x4, x2; mov x3, x1; mov x2, x0",
                        "mov x0, x30; mov x1, x29; b {}",
                        sym hook,
                    );
                }
            )+
        };
    )*};
}

macro_rules! always {
    ($processor:ident) => {
        ""
    };
}

/// Returns if [`Thread::ignores`] the first argument. Most calls end here, so it saves them a jump and some moves.
macro_rules! unless_ignored {
    (x86_64) => {
        "mov rax, [rip + __aram_thread@GOTTPOFF]; mov rcx, rdi; sub rcx, fs:[rax]; cmp rcx, fs:[rax + 8]; jae 2f; ret; 2:"
    };
    (aarch64) => {
        "adrp x9, :gottprel:__aram_thread; ldr x9, [x9, :gottprel_lo12:__aram_thread]; mrs x10, tpidr_el0
         add x9, x9, x10; ldp x9, x10, [x9]; sub x9, x0, x9; cmp x9, x10; b.hs 2f; ret; 2:"
    };
}

// What the compiler calls before a load or a store.
hooks! {
    unless_ignored {}
    fn __asan_load1(frame, address: usize) { access::<1, false>(frame, address) }
    fn __asan_load2(frame, address: usize) { access::<2, false>(frame, address) }
    fn __asan_load4(frame, address: usize) { access::<4, false>(frame, address) }
    fn __asan_load8(frame, address: usize) { access::<8, false>(frame, address) }
    fn __asan_load16(frame, address: usize) { access::<16, false>(frame, address) }
    fn __asan_loadN(frame, start: *const u8, len: usize) { access_any(frame, start, len, None) }
    fn __asan_store1(frame, address: usize) { access::<1, true>(frame, address) }
    fn __asan_store2(frame, address: usize) { access::<2, true>(frame, address) }
    fn __asan_store4(frame, address: usize) { access::<4, true>(frame, address) }
    fn __asan_store8(frame, address: usize) { access::<8, true>(frame, address) }
    fn __asan_store16(frame, address: usize) { access::<16, true>(frame, address) }
    fn __asan_storeN(frame, start: *const u8, len: usize) { access_any(frame, start, len, Some(Written::Later)) }
}

// What else it calls.
hooks! {
    always {}
    fn __asan_init | __asan_version_mismatch_check_v8 | __asan_handle_no_return(_) {}
    fn __asan_memcpy | __asan_memmove(frame, target: *mut u8, source: *const u8, len: usize) -> *mut u8 {
        copy(frame, target, source, len)
    }
    fn __asan_memset(frame, target: *mut u8, byte: c_int, len: usize) -> *mut u8 { fill(frame, target, byte, len) }
}

// What the linker wraps. Code without hooks calls these too, and does not tell when its functions are entered.
hooks! {
    always { __sanitizer_cov_trace_pc() }
    fn __wrap_memcpy | __wrap_memmove(frame, target: *mut u8, source: *const u8, len: usize) -> *mut u8 {
        copy(frame, target, source, len)
    }
    fn __wrap_memset(frame, target: *mut u8, byte: c_int, len: usize) -> *mut u8 { fill(frame, target, byte, len) }
    fn __wrap_memcmp | __wrap_bcmp(frame, first: *const u8, second: *const u8, len: usize) -> c_int {
        let order = __real_memcmp(first, second, len);
        // It need read only as far as the first difference.
        let differs_at = (0..if order == 0 { 0 } else { len }).find(|&at| *first.add(at) != *second.add(at));
        access_any(frame, first, differs_at.map_or(len, |at| at + 1), None);
        access_any(frame, second, differs_at.map_or(len, |at| at + 1), None);
        order
    }
    fn __wrap_read(frame, file: c_int, target: *mut u8, len: usize) -> isize {
        transferred(frame, target, __real_read(file, target, len), Some(Written::Unknown))
    }
    fn __wrap_pread64(frame, file: c_int, target: *mut u8, len: usize, offset: i64) -> isize {
        transferred(frame, target, __real_pread64(file, target, len, offset), Some(Written::Unknown))
    }
    fn __wrap_write(frame, file: c_int, source: *const u8, len: usize) -> isize {
        transferred(frame, source, __real_write(file, source, len), None)
    }
    fn __wrap_pwrite64(frame, file: c_int, source: *const u8, len: usize, offset: i64) -> isize {
        transferred(frame, source, __real_pwrite64(file, source, len, offset), None)
    }
    // A block has at least a granule, whichever `malloc` the program links.
    fn __wrap_malloc(frame, len: usize) -> *mut u8 {
        allocated(frame, spoiled(__real_malloc(len.max(GRANULE_BYTES)), 0..len), len, 1)
    }
    fn __wrap_calloc(frame, count: usize, bytes: usize) -> *mut u8 {
        let len = count.saturating_mul(bytes);
        allocated(frame, __real_calloc(1, len.max(GRANULE_BYTES)), len, 1)
    }
    fn __wrap_posix_memalign(frame, block: *mut *mut u8, alignment: usize, len: usize) -> c_int {
        let error = __real_posix_memalign(block, alignment, len.max(GRANULE_BYTES));
        allocated(frame, if error == 0 { spoiled(*block, 0..len) } else { ptr::null_mut() }, len, alignment);
        error
    }
    fn __wrap_realloc(frame, old: *mut u8, len: usize) -> *mut u8 {
        let (frame, reallocate) = (unless_paused(frame), || __real_realloc(old, len.max(GRANULE_BYTES)));
        // Under the lock, or another thread could be given the old address while the old block still has it.
        let recorded = with_recorder(|recorder, thread| {
            let new = reallocate();
            match (!new.is_null()).then(|| recorder.heap.remove(old.addr())) {
                Some(Some(old)) => recorder.reallocate(thread, frame, old, spoiled(new, old.len..len).addr(), len),
                Some(None) => recorder.allocate(thread, frame, new.addr(), len, 1),
                None => {}
            }
            new
        });
        recorded.unwrap_or_else(reallocate)
    }
    fn __wrap_free(_, start: *mut u8) {
        with_recorder(|recorder, _| recorder.heap.remove(start.addr()).map(|block| recorder.free(block)));
        __real_free(start)
    }
    fn __wrap_mprotect(_, start: usize, len: usize, access: c_int) -> c_int {
        // This settles the last store, while that can still be read.
        with_recorder(|_, _| {});
        __real_mprotect(start, len, access)
    }
    fn __aram_pthread_create(_, thread: usize, attributes: usize, start: ThreadStart, argument: usize) -> c_int {
        let parent = Thread::current();
        let launch = Box::new((start, argument, parent.listener.get().max(parent.started_under.get())));
        __real_pthread_create(thread, attributes, start_thread, Box::into_raw(launch) as usize)
    }
}

/// Every function with hooks calls this first.
#[unsafe(no_mangle)]
extern "C" fn __sanitizer_cov_trace_pc() {
    Thread::current().last_walk.set((0, FOREIGN_SITE));
}

extern "C" fn start_thread(launch: usize) -> usize {
    // SAFETY: `pthread_create` passes on the box that its wrapper made.
    let (start, argument, listener) =
        *unsafe { Box::<(ThreadStart, usize, u64)>::from_raw(launch as *mut _) };
    Thread::current().started_under.set(listener);
    start(argument)
}

/// The long way is a function of its own, so that the shortcut saves no registers.
#[inline(always)]
fn access<const BYTES: usize, const IS_STORE: bool>(frame: Frame, address: usize) {
    #[inline(never)]
    extern "C" fn in_full<const BYTES: usize, const IS_STORE: bool>(frame: Frame, address: usize) {
        record(frame, address, BYTES, IS_STORE.then_some(Written::Later));
    }
    if !totals::try_add(Thread::current(), address, BYTES, IS_STORE) {
        in_full::<BYTES, IS_STORE>(frame, address);
    }
}

#[inline(always)]
fn access_any(frame: Frame, start: *const u8, len: usize, written: Option<Written>) {
    #[inline(never)]
    fn in_full(frame: Frame, start: usize, len: usize, written: Option<Written>) {
        record(frame, start, len, written);
    }
    let thread = Thread::current();
    if len > 0
        && !thread.ignores(start.addr())
        && !totals::try_add(thread, start.addr(), len, written.is_some())
    {
        in_full(frame, start.addr(), len, written);
    }
}

#[inline(always)]
fn record(frame: Frame, start: usize, len: usize, written: Option<Written>) {
    // Delivered before the new record, since a store that has yet to happen could not be settled.
    if Thread::current().undelivered.get() >= DELIVERED_RECORDS {
        deliver();
    }
    with_recorder(
        #[inline(always)]
        |recorder, thread| recorder.access(thread, frame, start, len, written),
    );
}

unsafe fn copy(frame: Frame, target: *mut u8, source: *const u8, len: usize) -> *mut u8 {
    access_any(frame, source, len, None);
    access_any(frame, target, len, Some(Written::CopyOf(source.addr())));
    // SAFETY: the caller vouches for both.
    unsafe { __real_memmove(target, source, len) }
}

unsafe fn fill(frame: Frame, target: *mut u8, byte: c_int, len: usize) -> *mut u8 {
    access_any(frame, target, len, Some(Written::Repeated(byte as u8)));
    // SAFETY: the caller vouches for it.
    unsafe { __real_memset(target, byte, len) }
}

/// Records what the kernel has done in a call that returned `len`.
fn transferred(frame: Frame, start: *const u8, len: isize, written: Option<Written>) -> isize {
    access_any(frame, start, len.max(0) as usize, written);
    len
}

/// Fills the fresh `bytes` of a block, if there is one, with a value that programs seldom store. Whether a first write
/// changes its word then does not depend on what lay there.
unsafe fn spoiled(block: *mut u8, bytes: Range<usize>) -> *mut u8 {
    /// `malloc` maps a larger block afresh, and the program may never touch most of it.
    const MOST_BYTES: usize = 32 << 20;
    if !block.is_null() && !bytes.is_empty() && bytes.end <= MOST_BYTES {
        // SAFETY: the caller vouches that the block has these bytes, and that they hold nothing yet.
        unsafe { __real_memset(block.add(bytes.start), 0xa5, bytes.len()) };
    }
    block
}

fn unless_paused(frame: Frame) -> Option<Frame> {
    (!Thread::current().is_paused()).then_some(frame)
}

fn allocated(frame: Frame, start: *mut u8, len: usize, alignment: usize) -> *mut u8 {
    let frame = unless_paused(frame);
    if !start.is_null() {
        with_recorder(|recorder, thread| recorder.allocate(thread, frame, start.addr(), len, alignment));
    }
    start
}
