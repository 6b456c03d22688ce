//! The contents of a chip, and its three operations.

use std::ops::Range;

use aram_core::{Array, Error, Event, Memory};

use super::{FlashError, Usage, power::Power};

pub struct Cells<M: Memory, const W: usize> {
    /// A bit is set here if it is programmed, and so reads as 0. A fresh array is thus erased.
    words: Array<[u8; W], M>,
    is_written: Vec<bool>,
    is_multiwrite: bool,
    pub usage: Usage,
    pub power: Power,
    /// The first rule that was broken, whatever became of its error.
    pub broken_rule: Option<FlashError>,
}

impl<M: Memory, const W: usize> Cells<M, W> {
    pub fn new(memory: &M, bytes: usize, sector_bytes: usize, is_multiwrite: bool) -> Result<Self, Error> {
        let (words, usage) =
            (memory.zeroed(bytes / W)?.named("flash"), Usage::new(bytes / sector_bytes, sector_bytes));
        Ok(Self {
            words,
            is_written: vec![false; bytes / W],
            is_multiwrite,
            usage,
            power: Power::default(),
            broken_rule: None,
        })
    }

    pub fn capacity(&self) -> usize {
        self.words.len() * W
    }

    #[track_caller]
    pub fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), FlashError> {
        let range = self.admit(offset, u64::from(offset) + bytes.len() as u64, 1)?;
        if !range.is_empty() {
            let words = self.words.view(range.start / W..range.end.div_ceil(W)).to_vec();
            bytes
                .iter_mut()
                .zip(&words.as_flattened()[range.start % W..])
                .for_each(|(byte, programmed)| *byte = !programmed);
        }
        self.usage.reads += 1;
        self.usage.bytes_read += bytes.len() as u64;
        Ok(())
    }

    #[track_caller]
    pub fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), FlashError> {
        let range = self.admit(offset, u64::from(offset) + bytes.len() as u64, W)?;
        let words = range.start / W..range.end / W;
        if let Some(word) = words.clone().find(|&word| self.is_written[word] && !self.is_multiwrite) {
            return Err(self.broken(FlashError::WrittenTwice { address: (word * W) as u32 }));
        }
        let mut tear = self.power.draw(range.start, range.len());
        for (index, word) in words.enumerate() {
            let mut programmed = if self.is_written[word] { self.words[word] } else { [0; W] };
            for (at, byte) in (index * W..).zip(&mut programmed) {
                *byte |= !bytes[at] & tear.as_mut().map_or(0xff, |tear| tear.reached(at, W));
            }
            // Nothing can tell a torn word that still reads as erased from one that is.
            if tear.is_none() || programmed != [0; W] {
                self.words.set(word, programmed);
                self.is_written[word] = true;
            }
        }
        self.usage.writes += 1;
        self.usage.bytes_programmed += tear.map_or(bytes.len(), |tear| tear.done) as u64;
        self.power.check()
    }

    #[track_caller]
    pub fn erase(&mut self, from: u32, to: u32) -> Result<(), FlashError> {
        let (sector_bytes, memory) = (self.usage.sector_bytes, self.words.memory().clone());
        for start in self.admit(from, to.into(), sector_bytes)?.step_by(sector_bytes) {
            let words = start / W..(start + sector_bytes) / W;
            let mut left = vec![[0; W]; words.len()];
            memory.observe(Event::PhaseStarted("erase"));
            if let Some(mut tear) = self.power.draw(start, sector_bytes) {
                left = if tear.is_total() {
                    vec![[0xff; W]; words.len()]
                } else {
                    self.words.view(words.clone()).to_vec()
                };
                left.as_flattened_mut()
                    .iter_mut()
                    .enumerate()
                    .for_each(|(at, byte)| *byte &= !tear.reached(at, W));
            }
            self.words.view_mut(words.clone()).copy_from_slice(&left);
            memory.observe(Event::Erased);
            memory.observe(Event::PhaseEnded);
            words.zip(left).for_each(|(word, left)| self.is_written[word] = left != [0; W]);
            self.usage.erases[start / sector_bytes] += 1;
            self.power.check()?;
        }
        Ok(())
    }

    fn admit(&mut self, start: u32, end: u64, unit: usize) -> Result<Range<usize>, FlashError> {
        self.power.check()?;
        if u64::from(start) > end || end > self.capacity() as u64 {
            return Err(self.broken(FlashError::OutOfBounds { start: start.into(), end }));
        }
        match [start, end as u32].into_iter().find(|&address| !(address as usize).is_multiple_of(unit)) {
            Some(address) => Err(self.broken(FlashError::NotAligned { address, unit })),
            None => Ok(start as usize..end as usize),
        }
    }

    fn broken(&mut self, error: FlashError) -> FlashError {
        self.broken_rule.get_or_insert(error);
        error
    }
}
