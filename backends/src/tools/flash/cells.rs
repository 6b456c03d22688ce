//! The contents of a chip, and its three operations.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::Range;
use std::rc::Rc;

use aram_core::{Array, Error, Event, Memory};
use aram_hooks::paused;
use fastrand::Rng;

use super::power::Power;
use super::{Faults, FlashError, Usage};

pub struct Cells<M: Memory, const W: usize> {
    /// A bit is set here if it is programmed, and so reads as 0. A fresh array is thus erased.
    words: Array<[u8; W], M>,
    is_written: Vec<bool>,
    is_multiwrite: bool,
    unreadable_words: BTreeSet<usize>,
    /// Those whose last erase was cut, and left them looking blank.
    weak_sectors: BTreeSet<usize>,
    /// The erases of each sector, which [`Flash::take_usage`](super::Flash::take_usage) does not undo.
    wear: Vec<u64>,
    pub faults: Faults,
    pub usage: Usage,
    pub power: Rc<RefCell<Power>>,
}

impl<M: Memory, const W: usize> Cells<M, W> {
    pub fn new(memory: &M, bytes: usize, sector_bytes: usize, is_multiwrite: bool) -> Result<Self, Error> {
        let (words, usage) =
            (memory.zeroed(bytes / W)?.named("flash"), Usage::new(bytes / sector_bytes, sector_bytes));
        let (unreadable_words, weak_sectors, faults, power) = Default::default();
        let (is_written, wear) = (vec![false; bytes / W], usage.erases.clone());
        Ok(Self {
            words,
            is_written,
            is_multiwrite,
            unreadable_words,
            weak_sectors,
            wear,
            faults,
            usage,
            power,
        })
    }

    pub fn capacity(&self) -> usize {
        self.words.len() * W
    }

    #[track_caller]
    pub fn read(&mut self, offset: u32, bytes: &mut [u8], unit: usize) -> Result<(), FlashError> {
        let range = self.admit(offset, u64::from(offset) + bytes.len() as u64, unit)?;
        if !range.is_empty() {
            if let Some(word) = self.unreadable_words.range(range.start / W..range.end.div_ceil(W)).next() {
                return Err(FlashError::Unreadable { address: (word * W) as u32 });
            }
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
        let mut tear = self.power.borrow_mut().draw(range.start, range.len());
        for (index, word) in words.enumerate() {
            let mut programmed = if self.is_written[word] { self.words[word] } else { [0; W] };
            for (at, byte) in (index * W..).zip(&mut programmed) {
                *byte |= !bytes[at] & tear.as_mut().map_or(0xff, |tear| tear.reached(at, W));
            }
            if let Some(tear) = tear.as_mut().filter(|tear| tear.tears(index * W, W)) {
                if self.faults.torn_words_hold_anything && !self.is_multiwrite {
                    programmed = programmed.map(|byte| tear.noise().unwrap_or(byte));
                }
                self.unreadable_words.extend(self.faults.torn_words_are_unreadable.then_some(word));
            } else if programmed == [0xff; W] {
                self.unreadable_words.remove(&word);
            }
            if programmed != [0; W] && self.weak_sectors.contains(&(word * W / self.usage.sector_bytes)) {
                let mut rng = Rng::with_seed(word as u64);
                programmed = programmed.map(|byte| byte | 1 << rng.u8(..8));
            }
            // Nothing can tell a torn word that still reads as erased from one that is.
            if tear.is_none() || programmed != [0; W] {
                self.words.set(word, programmed);
                self.is_written[word] = true;
            }
        }
        self.usage.writes += 1;
        self.usage.bytes_programmed += tear.map_or(bytes.len(), |tear| tear.done) as u64;
        self.power.borrow().check()
    }

    #[track_caller]
    pub fn erase(&mut self, from: u32, to: u32) -> Result<(), FlashError> {
        let (sector_bytes, memory) = (self.usage.sector_bytes, self.words.memory().clone());
        for start in self.admit(from, to.into(), sector_bytes)?.step_by(sector_bytes) {
            let (sector, words) = (start / sector_bytes, start / W..(start + sector_bytes) / W);
            if self.faults.endurance.is_some_and(|most| self.wear[sector] >= most) {
                return Err(FlashError::WornOut { address: start as u32 });
            }
            let (mut left, tear) =
                (vec![[0; W]; words.len()], self.power.borrow_mut().draw(start, sector_bytes));
            paused(|| memory.observe(Event::PhaseStarted("erase")));
            self.weak_sectors.remove(&sector);
            self.unreadable_words.retain(|word| !words.contains(word));
            if tear.is_some() && self.faults.cut_erases_look_blank {
                self.weak_sectors.insert(sector);
            } else if let Some(mut tear) = tear {
                left = if tear.is_total() {
                    vec![[0xff; W]; words.len()]
                } else {
                    self.words.view(words.clone()).to_vec()
                };
                left.as_flattened_mut()
                    .iter_mut()
                    .enumerate()
                    .for_each(|(at, byte)| *byte &= !tear.reached(at, W));
                let torn = words
                    .clone()
                    .zip(&left)
                    .filter(|(_, left)| self.faults.torn_words_are_unreadable && **left != [0; W]);
                self.unreadable_words.extend(torn.map(|(word, _)| word));
            }
            self.words.view_mut(words.clone()).copy_from_slice(&left);
            paused(|| [Event::Erased, Event::PhaseEnded].map(|event| memory.observe(event)));
            words.zip(left).for_each(|(word, left)| self.is_written[word] = left != [0; W]);
            self.usage.erases[sector] += 1;
            self.wear[sector] += 1;
            self.power.borrow().check()?;
        }
        Ok(())
    }

    fn admit(&mut self, start: u32, end: u64, unit: usize) -> Result<Range<usize>, FlashError> {
        self.power.borrow().check()?;
        if u64::from(start) > end || end > self.capacity() as u64 {
            return Err(self.broken(FlashError::OutOfBounds { start: start.into(), end }));
        }
        match [start, end as u32].into_iter().find(|&address| !(address as usize).is_multiple_of(unit)) {
            Some(address) => Err(self.broken(FlashError::NotAligned { address, unit })),
            None => Ok(start as usize..end as usize),
        }
    }

    fn broken(&mut self, error: FlashError) -> FlashError {
        self.power.borrow_mut().broken_rule.get_or_insert(error);
        error
    }
}
