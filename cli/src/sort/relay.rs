//! Reading and writing on a second core, with any decompression or compression, while the first one sorts.

use std::io::{self, Cursor, Read, Write};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;

use anyhow::Result;

use crate::output::Filler;

const BLOCK_BYTES: usize = 128 << 10;
/// So many blocks may wait, which evens out the two threads' pace and takes at most 2 MiB.
const WAITING_BLOCKS: usize = 8;

/// What another thread has read from a source.
pub struct ReadAhead {
    blocks: Receiver<io::Result<Vec<u8>>>,
    block: Cursor<Vec<u8>>,
    has_ended: bool,
}

impl ReadAhead {
    /// The thread is not waited for, since it may be stuck on a pipe that never ends.
    pub fn new(open: impl FnOnce() -> Result<Box<dyn Read>> + Send + 'static) -> io::Result<Self> {
        let (sender, blocks) = sync_channel(WAITING_BLOCKS);
        thread::Builder::new().spawn(move || {
            let relay = |mut source: Box<dyn Read>| loop {
                let mut block = Vec::with_capacity(BLOCK_BYTES);
                let len = source.by_ref().take(BLOCK_BYTES as u64).read_to_end(&mut block)?;
                // A terminal must not be asked again after its end.
                if sender.send(Ok(block)).is_err() || len < BLOCK_BYTES {
                    return Ok(());
                }
            };
            // An empty block marks the end, which a panic of this thread must not be taken for.
            _ = sender.send(open().map_err(io::Error::other).and_then(relay).map(|()| Vec::new()));
        })?;
        Ok(Self { blocks, block: Cursor::default(), has_ended: false })
    }
}

impl Read for ReadAhead {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.has_ended && self.block.position() == self.block.get_ref().len() as u64 {
            self.block = Cursor::new(self.blocks.recv().map_err(io::Error::other)??);
            self.has_ended = self.block.get_ref().is_empty();
        }
        self.block.read(buffer)
    }
}

/// Hands each write to the thread that fills the output.
struct WriteBehind(SyncSender<Vec<u8>>);

impl Write for WriteBehind {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let block = &bytes[..bytes.len().min(2 * BLOCK_BYTES)];
        self.0.send(block.to_vec()).map(|()| block.len()).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Lets `file` open a writer, on a thread of its own if it `is_behind`, and fills that with what `work` writes.
/// If writing fails, that is the error, whatever it made of `work`.
pub fn fill<R>(
    is_behind: bool,
    file: impl FnOnce(Filler<'_>) -> Result<()> + Send,
    work: impl FnOnce(&mut dyn Write) -> Result<R>,
) -> Result<R> {
    if !is_behind {
        let mut outcome = None;
        file(Box::new(|writer| {
            outcome = Some(work(writer));
            Ok(())
        }))?;
        return outcome.expect("a file that was written has been filled");
    }
    let (sender, blocks) = sync_channel::<Vec<u8>>(WAITING_BLOCKS);
    thread::scope(|scope| {
        let filling = thread::Builder::new().spawn_scoped(scope, || {
            file(Box::new(|writer| Ok(blocks.into_iter().try_for_each(|block| writer.write_all(&block))?)))
        })?;
        let outcome = work(&mut WriteBehind(sender));
        filling.join().expect("writing does not panic").and(outcome)
    })
}
