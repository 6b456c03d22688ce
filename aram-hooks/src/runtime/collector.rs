//! The connection to `aram profile`.

use alloc::{ffi::CString, vec, vec::Vec};
use core::{
    ffi::{CStr, c_char, c_int},
    ptr,
};

use crate::{
    protocol::{Record, SOCKET_VARIABLE, SharedBuffer, request},
    system::{__errno_location, fail},
};

const AF_UNIX: u16 = 1;
const SOCK_STREAM: c_int = 1;
const CLOSE_ON_EXEC: c_int = 0o2000000;
const O_RDWR: c_int = 2;
const PROT_READ_WRITE: c_int = 3;
const MAP_SHARED: c_int = 1;
const MSG_NOSIGNAL: c_int = 0x4000;
const EINTR: c_int = 4;

#[repr(C)]
struct SocketAddress {
    family: u16,
    path: [u8; 108],
}

unsafe extern "C" {
    safe fn socket(family: c_int, kind: c_int, protocol: c_int) -> c_int;
    fn getenv(name: *const c_char) -> *const c_char;
    fn connect(socket: c_int, address: &SocketAddress, len: u32) -> c_int;
    fn send(socket: c_int, bytes: *const u8, len: usize, flags: c_int) -> isize;
    fn recv(socket: c_int, bytes: *mut u8, len: usize, flags: c_int) -> isize;
    fn open(path: *const c_char, flags: c_int, ...) -> c_int;
    fn close(file: c_int) -> c_int;
    fn mmap(
        at: usize,
        len: usize,
        access: c_int,
        flags: c_int,
        file: c_int,
        offset: i64,
    ) -> *mut SharedBuffer;
    fn munmap(at: *mut SharedBuffer, len: usize) -> c_int;
}

pub struct Collector {
    socket: c_int,
    buffer: *mut SharedBuffer,
    /// For a fork, which needs a connection of its own.
    address: CString,
    program: CString,
}

impl Collector {
    /// `None` unless `aram profile` started this process or an ancestor, and still runs.
    pub fn connect(program: CString) -> Option<Self> {
        // SAFETY: no other thread runs yet, and a variable is a C string.
        let address = unsafe { CStr::from_ptr(getenv(SOCKET_VARIABLE.as_ptr()).as_ref()?) };
        Self::connect_to(address.into(), program)
    }

    pub fn connect_again(&self) -> Option<Self> {
        Self::connect_to(self.address.clone(), self.program.clone())
    }

    fn connect_to(address: CString, program: CString) -> Option<Self> {
        let mut target = SocketAddress { family: AF_UNIX, path: [0; 108] };
        target.path.get_mut(..address.count_bytes())?.copy_from_slice(address.as_bytes());
        let socket = socket(AF_UNIX.into(), SOCK_STREAM | CLOSE_ON_EXEC, 0);
        let mut collector = Self { socket, buffer: ptr::null_mut(), address, program };
        // SAFETY: that is the size of the address.
        if unsafe { connect(socket, &target, size_of_val(&target) as u32) } != 0 {
            return None;
        }
        let path = CString::new(collector.ask(request::OPEN, collector.program.as_bytes())).ok()?;
        // SAFETY: the path is a C string, and the file is closed once it is mapped.
        unsafe {
            let file = open(path.as_ptr(), O_RDWR | CLOSE_ON_EXEC);
            collector.buffer = mmap(0, size_of::<SharedBuffer>(), PROT_READ_WRITE, MAP_SHARED, file, 0);
            close(file);
        }
        assert!(collector.buffer.addr() != usize::MAX, "cannot map {path:?}");
        Some(collector)
    }

    /// Sends a request, and waits for the reply.
    #[cold]
    pub fn ask(&self, request: u64, body: &[u8]) -> Vec<u8> {
        let message = [&request.to_le_bytes(), &body.len().to_le_bytes(), body].concat();
        // SAFETY: `done` is less than the length.
        let sent = |done| unsafe {
            send(self.socket, message.as_ptr().add(done), message.len() - done, MSG_NOSIGNAL)
        };
        transfer(message.len(), sent);
        let mut len = [0; 8];
        self.receive(&mut len);
        let mut reply = vec![0; usize::from_le_bytes(len)];
        self.receive(&mut reply);
        reply
    }

    fn receive(&self, bytes: &mut [u8]) {
        // SAFETY: `done` is less than the length.
        transfer(bytes.len(), |done| unsafe {
            recv(self.socket, bytes.as_mut_ptr().add(done), bytes.len() - done, 0)
        });
    }

    #[inline(always)]
    pub fn buffer(&mut self) -> &mut SharedBuffer {
        // SAFETY: it is mapped, and zeroes are valid. The command touches it only while `ask` waits, or after the end.
        unsafe { &mut *self.buffer }
    }

    /// Appends a record, and returns where it lies until the next is appended.
    #[inline(always)]
    pub fn push(&mut self, record: Record) -> &mut Record {
        if self.buffer().len as usize >= self.buffer().records.len() {
            self.ask(request::DRAIN, &[]);
        }
        let SharedBuffer { len, records, .. } = self.buffer();
        let slot = &mut records[*len as usize];
        *slot = record;
        // The process may be killed at any moment, and the length must never cover half a record.
        core::sync::atomic::compiler_fence(core::sync::atomic::Ordering::Release);
        *len += 1;
        slot
    }
}

/// Repeats `step`, which is told how many bytes have moved, until `len` have. The program's `errno` is kept.
fn transfer(len: usize, mut step: impl FnMut(usize) -> isize) {
    let (errno, mut done) = (__errno_location(), 0);
    // SAFETY: it points to this thread's `errno`.
    unsafe {
        let before = *errno;
        while done < len {
            match step(done) {
                moved @ 1.. => done += moved as usize,
                -1 if *errno == EINTR => {}
                _ => fail(format_args!("the command has ended, or this program closed its socket")),
            }
        }
        *errno = before;
    }
}

impl Drop for Collector {
    fn drop(&mut self) {
        // SAFETY: both are this collector's own.
        unsafe {
            close(self.socket);
            if !self.buffer.is_null() {
                munmap(self.buffer, size_of::<SharedBuffer>());
            }
        }
    }
}
