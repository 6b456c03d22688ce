//! What each thread knows of itself.

use core::{
    arch::{asm, global_asm},
    cell::Cell,
    ffi::c_int,
    ops::Range,
    sync::atomic::{Ordering::SeqCst, compiler_fence},
};

/// With `ulimit -s unlimited`, the C library says that the stack reaches down to the heap.
const MOST_STACK_BYTES: usize = 1 << 30;

/// It starts as zeroes. The hooks read the first two fields in assembly.
#[repr(C)]
pub struct Thread {
    stack_start: Cell<usize>,
    /// The addresses from there on that need no second look: those of the stack, or all of them during a pause.
    ignored_len: Cell<usize>,
    stack_len: Cell<usize>,
    was_running_at_fork: Cell<bool>,
    /// The number of its innermost listener, or 0.
    pub listener: Cell<u64>,
    /// The records of its accesses that wait for that listener.
    pub undelivered: Cell<usize>,
    /// Whether that listener wants only totals, and the words read and written that wait for it.
    pub only_adds: Cell<bool>,
    pub words: [Cell<u64>; 2],
    /// The number of the listener whose closure started this thread or an ancestor of it, or 0.
    pub started_under: Cell<u64>,
    /// The frame pointer from which the stack was last walked, and the site that was found. Entering a function resets it.
    pub last_walk: Cell<(usize, u32)>,
    /// The address and the return address of the frame at which the last long walk of the stack ended.
    pub far_frame: Cell<(usize, usize)>,
}

// Stable Rust has thread-locals only in `std`, and those would cost a call in every hook.
global_asm!(
    ".pushsection .tbss.__aram_thread, \"awT\", %nobits",
    ".globl __aram_thread",
    ".hidden __aram_thread",
    ".balign 8",
    "__aram_thread: .zero {bytes}",
    ".popsection",
    bytes = const size_of::<Thread>(),
);

/// `pthread_attr_t`, with room to spare.
type Attributes = [usize; 16];

unsafe extern "C" {
    safe fn pthread_self() -> usize;
    safe fn getpid() -> c_int;
    safe fn gettid() -> c_int;
    safe fn getauxval(kind: usize) -> usize;
    fn pthread_getattr_np(thread: usize, attributes: &mut Attributes) -> c_int;
    fn pthread_attr_getstack(attributes: &Attributes, start: &mut usize, len: &mut usize) -> c_int;
    fn pthread_attr_destroy(attributes: &mut Attributes) -> c_int;
}

impl Thread {
    #[inline(always)]
    pub fn current() -> &'static Self {
        let thread: *const Self;
        // SAFETY: this is the initial-exec sequence for the variable above. Zeroes are a valid `Thread`, and a
        // reference to one cannot leave its thread.
        unsafe {
            #[cfg(target_arch = "x86_64")]
            asm!(
                "mov {0}, qword ptr fs:[0]",
                "add {0}, qword ptr [rip + __aram_thread@GOTTPOFF]",
                out(reg) thread,
                options(pure, nomem, nostack),
            );
            #[cfg(target_arch = "aarch64")]
            asm!(
                "adrp {0}, :gottprel:__aram_thread",
                "ldr {0}, [{0}, :gottprel_lo12:__aram_thread]",
                "mrs {1}, tpidr_el0",
                "add {0}, {0}, {1}",
                out(reg) thread,
                out(reg) _,
                options(pure, nomem, nostack),
            );
            &*thread
        }
    }

    #[inline(always)]
    pub fn ignores(&self, address: usize) -> bool {
        address.wrapping_sub(self.stack_start.get()) < self.ignored_len.get()
    }

    #[inline(always)]
    pub fn is_paused(&self) -> bool {
        self.ignored_len.get() == usize::MAX
    }

    /// Returns whether it was running.
    #[inline(always)]
    pub fn pause(&self) -> bool {
        let was_running = self.ignored_len.replace(usize::MAX) != usize::MAX;
        // A signal handler must find the thread paused before it finds the lock held.
        compiler_fence(SeqCst);
        was_running
    }

    #[inline(always)]
    pub fn resume(&self) {
        compiler_fence(SeqCst);
        self.ignored_len.set(self.stack_len.get());
    }

    pub fn pause_for_fork(&self) {
        self.was_running_at_fork.set(self.pause());
    }

    pub fn resume_after_fork(&self) {
        if self.was_running_at_fork.get() {
            self.resume();
        }
    }

    #[inline(always)]
    pub fn stack(&self) -> Range<usize> {
        self.stack_start.get()..self.stack_start.get() + self.stack_len.get()
    }

    /// The stack, the first time that this is called.
    #[inline(always)]
    pub fn find_stack(&self) -> Option<Range<usize>> {
        (self.stack_len.get() == 0).then(|| self.ask_for_stack())
    }

    #[cold]
    fn ask_for_stack(&self) -> Range<usize> {
        const AT_EXECFN: usize = 31;
        let (mut attributes, mut start, mut len) = (Attributes::default(), 0, 0);
        // SAFETY: the first call fills the attributes for the other two.
        unsafe {
            assert!(
                pthread_getattr_np(pthread_self(), &mut attributes) == 0,
                "cannot find the stack: is /proc there?"
            );
            pthread_attr_getstack(&attributes, &mut start, &mut len);
            pthread_attr_destroy(&mut attributes);
        }
        // The arguments and the environment lie above the main thread's stack, and end with the program's name.
        let end = if gettid() == getpid() { (start + len).max(getauxval(AT_EXECFN)) } else { start + len };
        let start = start.max(end.saturating_sub(MOST_STACK_BYTES));
        self.stack_start.set(start);
        self.stack_len.set(end - start);
        self.stack()
    }
}
