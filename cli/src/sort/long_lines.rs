//! Lines that are too long for the library's sorts. They stay in RAM, and short records are sorted in their place.
//!
//! Such a stand-in is the byte that ends a record, with which no other record starts, and a number.

use std::sync::RwLock;

/// Lines are taken until they fill this share of the memory, so the first may have any length.
const SHARE: usize = 4;

pub type StandIn = [u8; 1 + size_of::<usize>()];

#[derive(Debug)]
pub struct LongLines {
    /// The byte that ends a record.
    pub end: u8,
    /// They are leaked, so that a key may borrow from one as it does from its record.
    lines: RwLock<Vec<&'static [u8]>>,
    room: usize,
}

impl LongLines {
    pub fn new(end: u8, memory_bytes: usize) -> Self {
        Self { end, lines: RwLock::default(), room: memory_bytes / SHARE }
    }

    pub fn has_room(&self) -> bool {
        self.lines.read().expect("no holder panics").iter().map(|line| line.len()).sum::<usize>() < self.room
    }

    pub fn hold(&self, line: Vec<u8>) -> StandIn {
        let (mut lines, mut stand_in) = (self.lines.write().expect("no holder panics"), [self.end; _]);
        stand_in[1..].copy_from_slice(&lines.len().to_ne_bytes());
        lines.push(line.leak());
        stand_in
    }

    /// The line that `record` stands for, which is nearly always itself.
    #[inline(always)]
    pub fn resolve<'a>(&self, record: &'a [u8]) -> &'a [u8] {
        match record {
            [first, number @ ..] if *first == self.end => self.line(number),
            _ => record,
        }
    }

    #[cold]
    fn line(&self, number: &[u8]) -> &'static [u8] {
        let number = usize::from_ne_bytes(number.try_into().expect("a stand-in has a number"));
        self.lines.read().expect("no holder panics")[number]
    }
}
