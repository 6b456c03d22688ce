//! Runs a command, answers each process with hooks that it starts, and feeds their records to a memory.
//!
//! One thread serves them all. It lets a process go on as soon as its buffer is copied, so the two work side by side.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ffi::OsStr;
use std::io::{self, Read, Write};
use std::mem::offset_of;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::panic::Location;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use aram::__private::Feed;
use aram::Memory;
use aram_hooks::{FIXED_SITES, FOREIGN_SITE, Kind, Record, SOCKET_VARIABLE, SharedBuffer, request};
use indexmap::IndexSet;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use tempfile::{NamedTempFile, TempDir};

use super::symbols::{Symbols, Workspace};

const HEADER_BYTES: usize = offset_of!(SharedBuffer, records);
/// How often to look whether the command has ended.
const POLL_INTERVAL: Timespec = Timespec { tv_sec: 0, tv_nsec: 5_000_000 };
/// A process that outlives the command is waited for until it has been silent for this long. It may be a daemon.
const LONGEST_SILENCE: Duration = Duration::from_secs(2);

/// What ran.
#[derive(Debug, Default)]
pub struct Run {
    pub status: ExitStatus,
    pub processes: u64,
    /// Those that were still running at the end.
    pub left_running: usize,
    pub bytes_read: u64,
    pub bytes_written: u64,
    /// The words that went to `aram::instrument`.
    pub diverted: u64,
    /// From the start of the first process with hooks.
    pub seconds: f64,
}

/// The description of each site, by its number. All processes share the numbers, as a fork inherits them.
fn sites() -> MutexGuard<'static, IndexSet<&'static str>> {
    static SITES: LazyLock<Mutex<IndexSet<&str>>> = LazyLock::new(|| Mutex::new(FIXED_SITES.into()));
    SITES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn describe(site: u32) -> &'static str {
    sites()[site as usize]
}

/// The reply that gives a site.
fn site_reply(description: Option<String>) -> Vec<u8> {
    let (mut sites, description) =
        (sites(), description.unwrap_or(FIXED_SITES[FOREIGN_SITE as usize].into()));
    let site = sites.get_index_of(&*description).unwrap_or_else(|| sites.insert_full(description.leak()).0);
    [&site.to_le_bytes(), sites[site].as_bytes()].concat()
}

struct Process<'a, M: Memory> {
    socket: UnixStream,
    program: PathBuf,
    buffer: NamedTempFile,
    feed: Feed<'a, M>,
}

struct Collector<'a> {
    workspace: &'a Workspace,
    wants_stacks: bool,
    symbols: HashMap<PathBuf, Symbols>,
    /// A copy of a process's buffer.
    bytes: Vec<u8>,
    run: Run,
}

pub fn collect<M: Memory>(
    mut command: Command,
    workspace: &Workspace,
    memory: &M,
    wants_stacks: bool,
) -> Result<Run> {
    // In RAM if possible, where the buffers cause no writes to a disk.
    let folder = TempDir::with_prefix_in("aram-", "/dev/shm").or_else(|_| TempDir::with_prefix("aram-"))?;
    let address = folder.path().join("socket");
    let listener =
        UnixListener::bind(&address).with_context(|| format!("cannot listen at {}", address.display()))?;
    let child = command.env(OsStr::from_bytes(SOCKET_VARIABLE.to_bytes()), &address).spawn();
    let mut child = child.context("cannot run cargo")?;

    let (symbols, bytes, run) = Default::default();
    let mut collector = Collector { workspace, wants_stacks, symbols, bytes, run };
    let (mut processes, mut started, mut last_heard) = (Vec::<Process<M>>::new(), None, Instant::now());
    loop {
        let status = child.try_wait()?;
        let sockets = processes.iter().map(|process| PollFd::new(&process.socket, PollFlags::IN));
        let mut polled: Vec<_> = sockets.chain([PollFd::new(&listener, PollFlags::IN)]).collect();
        let ready = rustix::io::retry_on_intr(|| poll(&mut polled, Some(&POLL_INTERVAL)))?;
        let events: Vec<_> = polled.iter().map(PollFd::revents).collect();
        // The end of one process comes before whatever another did next, so that counts do not depend on timing.
        if let Some(ended) = events.iter().position(|events| events.contains(PollFlags::HUP)) {
            collector.finish(processes.remove(ended))?;
        } else {
            for (process, _) in processes.iter_mut().zip(&events).filter(|(_, events)| !events.is_empty()) {
                collector.answer(process)?;
            }
            if !events[processes.len()].is_empty() {
                let (socket, buffer) = (listener.accept()?.0, NamedTempFile::new_in(&folder)?);
                // Written in full, since a process that found no room for a page of it would crash.
                buffer
                    .as_file()
                    .write_all(&vec![0; size_of::<SharedBuffer>()])
                    .context("cannot make a buffer")?;
                let feed = Feed::new(memory, describe, Location::caller());
                processes.push(Process { socket, program: PathBuf::new(), buffer, feed });
                started.get_or_insert_with(Instant::now);
            }
        }
        match status {
            Some(status)
                if ready == 0 && (processes.is_empty() || last_heard.elapsed() > LONGEST_SILENCE) =>
            {
                let left_running = processes.len();
                processes.into_iter().try_for_each(|process| collector.finish(process))?;
                let seconds = started.map_or(0.0, |started| last_heard.duration_since(started).as_secs_f64());
                return Ok(Run { status, left_running, seconds, ..collector.run });
            }
            Some(_) if ready == 0 => {}
            _ => last_heard = Instant::now(),
        }
    }
}

impl Collector<'_> {
    fn answer<M: Memory>(&mut self, process: &mut Process<M>) -> Result<()> {
        // If the process has been killed, the next poll says so.
        let Ok((request, body)) = receive(&process.socket) else { return Ok(()) };
        let mut numbers = body.as_chunks().0.iter().map(|&number| u64::from_le_bytes(number));
        let reply = match request {
            request::OPEN => {
                process.program = Path::new(OsStr::from_bytes(&body)).to_owned();
                process.buffer.path().as_os_str().as_bytes().to_vec()
            }
            request::STATICS => {
                let statics = self.symbols_of(&process.program)?.statics.iter();
                statics.flat_map(|(&start, &(len, _))| [start, len]).flat_map(u64::to_le_bytes).collect()
            }
            request::SITE => {
                let workspace = self.workspace;
                site_reply(
                    self.symbols_of(&process.program)?.describe(numbers.next().unwrap_or(0), workspace)?,
                )
            }
            request::STACK => {
                // Only the innermost gives its line.
                let sites =
                    numbers.enumerate().map(|(depth, site)| describe(site as u32).lines().skip(depth.min(1)));
                site_reply(Some(sites.flatten().collect::<Vec<_>>().join("\n")))
            }
            request::DRAIN => self.copy_buffer(process).map(|()| Vec::new())?,
            request::WANTS_STACKS => Vec::from_iter(self.wants_stacks.then_some(1)),
            _ => bail!("{} has written to the socket of its hooks", process.program.display()),
        };
        let _ = process.socket.write_all(&[&reply.len().to_le_bytes()[..], &reply].concat());
        if request == request::DRAIN {
            self.feed(process)?;
        }
        Ok(())
    }

    fn symbols_of(&mut self, program: &Path) -> Result<&mut Symbols> {
        Ok(match self.symbols.entry(program.to_owned()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(
                Symbols::open(program)
                    .with_context(|| format!("cannot read the symbols of {}", program.display()))?,
            ),
        })
    }

    /// Takes the records out of the buffer, which is left empty.
    fn copy_buffer<M: Memory>(&mut self, process: &Process<M>) -> Result<()> {
        let (file, mut header) = (process.buffer.as_file(), [[0; 8]; 2]);
        file.read_exact_at(header.as_flattened_mut(), 0)?;
        let [len, diverted] = header.map(u64::from_le_bytes);
        self.bytes
            .resize((len as usize).saturating_mul(size_of::<Record>()).min(size_of::<SharedBuffer>()), 0);
        file.read_exact_at(&mut self.bytes, HEADER_BYTES as u64)?;
        self.run.diverted += diverted;
        Ok(file.write_all_at(&[0; HEADER_BYTES], 0)?)
    }

    fn feed<M: Memory>(&mut self, process: &mut Process<M>) -> Result<()> {
        let (mut is_intact, mut read, mut written) = (true, 0, 0);
        process.feed.feed(self.bytes.as_chunks().0.iter().map_while(|bytes| {
            let record = Record::from_bytes(bytes);
            is_intact &= record.is_some();
            let record = record?;
            read += u64::from(record.bytes) * u64::from(record.kind == Kind::Read);
            written += u64::from(record.bytes) * u64::from(record.kind == Kind::Write);
            Some(record)
        }));
        (self.run.bytes_read, self.run.bytes_written) =
            (self.run.bytes_read + read, self.run.bytes_written + written);
        ensure!(is_intact, "{} has overwritten the buffer of its hooks", process.program.display());
        Ok(())
    }

    fn finish<M: Memory>(&mut self, mut process: Process<M>) -> Result<()> {
        self.copy_buffer(&process)?;
        self.feed(&mut process)?;
        process.feed.finish();
        self.run.processes += 1;
        Ok(())
    }
}

fn receive(mut socket: &UnixStream) -> io::Result<(u64, Vec<u8>)> {
    let (mut header, mut body) = ([[0; 8]; 2], Vec::new());
    socket.read_exact(header.as_flattened_mut())?;
    let [request, len] = header.map(u64::from_le_bytes);
    socket.take(len).read_to_end(&mut body)?;
    Ok((request, body))
}
