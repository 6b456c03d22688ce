//! Finds the innermost line of the user's workspace, by following frame pointers.
//!
//! The command has the debug information, and is asked once about each return address.

use alloc::{collections::BTreeMap, string::String, vec, vec::Vec};

use crate::{
    collector::Collector,
    protocol::{FIXED_SITES, FOREIGN_SITE, request},
    system::Image,
    thread::Thread,
};

/// A walk that is longer than this tries the frame at which the last long one ended. Without that, a deep recursion in
/// another crate would take quadratic time.
const LONG_WALK_FRAMES: usize = 64;
/// A whole call stack is followed no further, for the same reason.
const MOST_STACK_FRAMES: usize = 256;
/// No call is shorter, so no two return addresses are closer.
const LEAST_CALL_BYTES: usize = 2;

/// A return address, and the frame pointer of the function that it lies in.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Frame {
    code: usize,
    pointer: usize,
}

impl Frame {
    /// `None` at the top of the stack, or if C code has used the frame pointer for something else.
    #[inline(always)]
    fn caller(self, thread: &Thread) -> Option<Self> {
        let stack = thread.stack();
        if self.pointer < stack.start || self.pointer > stack.end - 16 || !self.pointer.is_multiple_of(8) {
            return None;
        }
        // SAFETY: the two words are in this thread's stack. On both processors a frame pointer points to the caller's,
        // which the return address follows.
        let [pointer, code] = unsafe { (self.pointer as *const [usize; 2]).read() };
        // A walk must only go up, so that it ends.
        Some(Self { code, pointer: if pointer > self.pointer { pointer } else { 0 } })
    }
}

pub struct Sites {
    code_start: usize,
    load_bias: usize,
    /// By return address: one more than its site, or 0 if that is not known yet.
    by_address: Vec<u32>,
    by_stack: BTreeMap<Vec<u32>, u32>,
    stack: Vec<u32>,
    pub descriptions: BTreeMap<u32, &'static str>,
}

impl Sites {
    pub fn new(image: &Image) -> Self {
        Self {
            code_start: image.code.start,
            load_bias: image.load_bias,
            by_address: vec![0; image.code.len() / LEAST_CALL_BYTES],
            by_stack: BTreeMap::new(),
            stack: Vec::new(),
            descriptions: (0..).zip(FIXED_SITES).collect(),
        }
    }

    /// The innermost site of the workspace at or above `frame`.
    #[inline(always)]
    pub fn innermost(&mut self, frame: Frame, thread: &Thread, collector: &Collector) -> u32 {
        match (self.at(frame.code, collector), thread.last_walk.get()) {
            // No function has been entered since, so this is the same call, with the same callers.
            (FOREIGN_SITE, (pointer, site)) if pointer == frame.pointer => site,
            (FOREIGN_SITE, _) => self.walk(frame, thread, collector),
            (site, _) => site,
        }
    }

    #[inline(never)]
    fn walk(&mut self, frame: Frame, thread: &Thread, collector: &Collector) -> u32 {
        let site = self.near_above(frame, thread, collector);
        thread.last_walk.set((frame.pointer, site));
        site
    }

    fn near_above(&mut self, mut frame: Frame, thread: &Thread, collector: &Collector) -> u32 {
        for _ in 0..LONG_WALK_FRAMES {
            let site = self.at(frame.code, collector);
            let Some(caller) = (site == FOREIGN_SITE).then(|| frame.caller(thread)).flatten() else {
                return site;
            };
            frame = caller;
        }
        self.far_above(frame, thread, collector)
    }

    #[cold]
    fn far_above(&mut self, mut frame: Frame, thread: &Thread, collector: &Collector) -> u32 {
        let (pointer, code) = thread.far_frame.get();
        let remembered = Frame { pointer, ..frame };
        if pointer > frame.pointer && remembered.caller(thread).is_some_and(|caller| caller.code == code) {
            frame = remembered;
        }
        while self.at(frame.code, collector) == FOREIGN_SITE {
            let Some(caller) = frame.caller(thread) else { break };
            thread.far_frame.set((frame.pointer, caller.code));
            frame = caller;
        }
        self.at(frame.code, collector)
    }

    /// One site for all the frames of the workspace at or above `frame`.
    #[inline(never)]
    pub fn whole_stack(&mut self, frame: Frame, thread: &Thread, collector: &Collector) -> u32 {
        let mut stack = core::mem::take(&mut self.stack);
        stack.clear();
        stack.push(self.innermost(frame, thread, collector));
        for frame in core::iter::successors(Some(frame), |frame| frame.caller(thread)).take(MOST_STACK_FRAMES)
        {
            let site = self.at(frame.code, collector);
            // A recursion is shown once, or there would be as many stacks as calls.
            match stack.iter().position(|&inner| inner == site) {
                Some(position) => stack.truncate(position + 1),
                None => stack.extend((site != FOREIGN_SITE).then_some(site)),
            }
        }
        let site = self.by_stack.get(&stack).copied().unwrap_or_else(|| {
            let sites: Vec<_> = stack.iter().flat_map(|&site| u64::from(site).to_le_bytes()).collect();
            let site = self.ask(collector, request::STACK, &sites);
            *self.by_stack.entry(stack.clone()).or_insert(site)
        });
        self.stack = stack;
        site
    }

    #[inline(always)]
    fn at(&mut self, return_address: usize, collector: &Collector) -> u32 {
        let index = return_address.wrapping_sub(self.code_start) / LEAST_CALL_BYTES;
        match self.by_address.get(index) {
            None => FOREIGN_SITE,
            Some(0) => {
                // The call itself lies just before its return address.
                let site = self.of_address(return_address - 1, collector);
                self.by_address[index] = site + 1;
                site
            }
            Some(known) => known - 1,
        }
    }

    #[cold]
    pub fn of_address(&mut self, address: usize, collector: &Collector) -> u32 {
        self.ask(collector, request::SITE, &(address - self.load_bias).to_le_bytes())
    }

    fn ask(&mut self, collector: &Collector, request: u64, body: &[u8]) -> u32 {
        let reply = collector.ask(request, body);
        let (site, description) = reply.split_first_chunk().expect("a site has a number");
        let site = u64::from_le_bytes(*site) as u32;
        self.descriptions
            .entry(site)
            .or_insert_with(|| String::from_utf8_lossy(description).into_owned().leak());
        site
    }
}
