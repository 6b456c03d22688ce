//! Unpacks zstd, whose files may have many frames.

use std::io::{self, BufRead, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

const RESERVED: u8 = 0x08;
const HAS_SIZE: u8 = 0xe0;

pub struct Reader<R> {
    source: R,
    frame: FrameDecoder,
    is_in_frame: bool,
    /// The bytes that the frame has yet to give, if it says.
    left: Option<i128>,
}

/// Whether a file starts with a frame, or with one that is to be skipped, as `pzstd` writes.
pub fn is_announced(start: &[u8]) -> bool {
    matches!(start, [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..])
}

impl<R: BufRead> Reader<R> {
    pub fn new(source: R, most_window_bytes: u64) -> Self {
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(most_window_bytes);
        Self { source, frame, is_in_frame: false, left: None }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        // The decoder checks neither the reserved bit of the byte after the magic number, nor the size (RFC 8878, 3.1.1.1).
        let mut start = [0; 5];
        self.source.read_exact(&mut start)?;
        match self.frame.reset(start.chain(&mut self.source)) {
            Ok(()) if start[4] & RESERVED != 0 => {
                return Err(io::Error::other("its zstd header has a reserved bit set"));
            }
            Ok(()) => {
                self.left = (start[4] & HAS_SIZE != 0).then(|| self.frame.content_size().into());
                self.is_in_frame = true;
            }
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length, ..
            })) => {
                if io::copy(&mut self.source.by_ref().take(length.into()), &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(other) => return Err(io::Error::other(other)),
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.is_in_frame {
                if self.source.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.frame.can_collect() > 0 {
                return self
                    .frame
                    .read(buffer)
                    .inspect(|&len| self.left = self.left.map(|left| left - len as i128));
            } else if self.frame.is_finished() {
                self.is_in_frame = false;
                if self
                    .frame
                    .get_checksum_from_data()
                    .is_some_and(|stated| Some(stated) != self.frame.get_calculated_checksum())
                {
                    return Err(io::Error::other("its zstd checksum does not match"));
                } else if self.left.is_some_and(|left| left != 0) {
                    return Err(io::Error::other("its zstd frame has another size than it says"));
                }
            } else {
                self.frame
                    .decode_blocks(&mut self.source, BlockDecodingStrategy::UptoBlocks(1))
                    .map_err(io::Error::other)?;
            }
        }
    }
}
