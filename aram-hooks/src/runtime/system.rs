//! What the runtime needs of the C library. `__real_NAME` is the linker's name for a function that `hooks` wraps.

use alloc::{ffi::CString, format, vec, vec::Vec};
use core::{
    alloc::{GlobalAlloc, Layout},
    ffi::{CStr, c_char, c_int, c_uint},
    ops::Range,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

unsafe extern "C" {
    pub fn __real_malloc(bytes: usize) -> *mut u8;
    pub fn __real_calloc(count: usize, bytes: usize) -> *mut u8;
    pub fn __real_realloc(block: *mut u8, bytes: usize) -> *mut u8;
    pub fn __real_free(block: *mut u8);
    pub fn __real_write(file: c_int, bytes: *const u8, len: usize) -> isize;
    pub safe fn sched_yield() -> c_int;
    pub safe fn pthread_atfork(
        before: extern "C" fn(),
        parent: extern "C" fn(),
        child: extern "C" fn(),
    ) -> c_int;
    pub safe fn pthread_key_create(key: &mut c_uint, at_exit: extern "C" fn(usize)) -> c_int;
    pub safe fn pthread_setspecific(key: c_uint, value: usize) -> c_int;
    pub safe fn __errno_location() -> *mut c_int;
    safe static __libc_single_threaded: AtomicBool;
    safe fn abort() -> !;
    fn readlink(path: *const c_char, target: *mut u8, len: usize) -> isize;
    fn dl_iterate_phdr(visit: unsafe extern "C" fn(&Object, usize, *mut ()) -> c_int, image: *mut ());
}

#[inline(always)]
pub fn is_single_threaded() -> bool {
    __libc_single_threaded.load(Relaxed)
}

/// The runtime allocates nothing that is aligned to more than `malloc` is.
struct Malloc;

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

// SAFETY: each function is the C library's of the same meaning.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: any size may be asked for.
        unsafe { __real_malloc(layout.size()) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        unsafe { __real_calloc(1, layout.size()) }
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: it came from one of the above.
        unsafe { __real_free(block) }
    }
}

/// Ends the program, whose profile could only be wrong.
pub fn fail(cause: core::fmt::Arguments<'_>) -> ! {
    let message = format!("error: aram profile: {cause}\n");
    // SAFETY: the message is that long.
    unsafe { __real_write(2, message.as_ptr(), message.len()) };
    abort()
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    fail(format_args!("{info}"))
}

/// What the loader has mapped.
#[derive(Default)]
pub struct Image {
    /// The code and the statics of every object, and the thread-locals of the calling thread.
    pub segments: Vec<Range<usize>>,
    /// The code of the object that holds this runtime.
    pub code: Range<usize>,
    /// An address in that object, less the same address in its file.
    pub load_bias: usize,
    /// That file.
    pub path: CString,
}

/// `dl_phdr_info`.
#[repr(C)]
struct Object {
    load_bias: usize,
    name: *const c_char,
    segments: *const Segment,
    segment_count: u16,
    _counters: [u64; 3],
    thread_locals: usize,
}

/// `Elf64_Phdr`.
#[repr(C)]
struct Segment {
    kind: u32,
    _flags: u32,
    _offset: usize,
    address: usize,
    _in_file: [usize; 2],
    bytes: usize,
    _alignment: usize,
}

impl Image {
    pub fn of_process() -> Self {
        const PT_LOAD: u32 = 1;
        const PT_TLS: u32 = 7;
        const PATH_MAX: usize = 4096;

        unsafe extern "C" fn visit(object: &Object, _: usize, image: *mut ()) -> c_int {
            // SAFETY: the loader describes an object, and passes on the pointer that it was given.
            let (image, name, segments) = unsafe {
                let segments = core::slice::from_raw_parts(object.segments, object.segment_count.into());
                (&mut *image.cast::<Image>(), CStr::from_ptr(object.name), segments)
            };
            for segment in segments {
                let start = match segment.kind {
                    PT_LOAD => object.load_bias + segment.address,
                    PT_TLS => object.thread_locals,
                    _ => continue,
                };
                let addresses = start..start + segment.bytes;
                if addresses.contains(&(visit as *const ()).addr()) {
                    (image.code, image.load_bias, image.path) =
                        (addresses.clone(), object.load_bias, name.into());
                }
                image.segments.push(addresses);
            }
            0
        }

        let (mut image, mut path) = (Self::default(), vec![0; PATH_MAX + 1]);
        // SAFETY: both buffers outlive the calls, and the path has room.
        unsafe {
            dl_iterate_phdr(visit, (&raw mut image).cast());
            readlink(c"/proc/self/exe".as_ptr(), path.as_mut_ptr(), PATH_MAX);
        }
        // The loader has no name for the program itself.
        if image.path.is_empty() {
            image.path = CStr::from_bytes_until_nul(&path).unwrap_or_default().into();
        }
        image
    }
}
