//! A sorted run in a temporary file with no name, which may be compressed.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result};
use flate2::Compression;
use flate2::read::DeflateDecoder;
use flate2::write::DeflateEncoder;

use crate::output::Filler;

/// Above this level, deflate takes much longer for little.
const LEVEL: u32 = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packing<'a> {
    Plain,
    Deflate,
    Program(&'a OsStr),
}

impl Packing<'_> {
    /// Lets `fill` write the contents of `file`.
    pub fn write(self, mut file: &File, fill: Filler<'_>) -> Result<()> {
        match self {
            Self::Plain => fill(&mut file),
            Self::Deflate => {
                let mut encoder = DeflateEncoder::new(file, Compression::new(LEVEL));
                fill(&mut encoder).and_then(|()| Ok(encoder.try_finish()?))
            }
            Self::Program(program) => {
                let mut filter = Filter::start(program, &[], Stdio::piped(), file.try_clone()?.into())?;
                let filled = fill(&mut filter.child.stdin.take().expect("it is piped"));
                // A pipe that is closed here must not pass for the output's.
                filter.wait()?;
                filled.map_err(|_| anyhow::anyhow!("{} did not read all of a run", program.display()))
            }
        }
    }

    pub fn read(self, mut file: File) -> Result<Box<dyn Read>> {
        file.rewind()?;
        Ok(match self {
            Self::Plain => Box::new(file),
            Self::Deflate => Box::new(DeflateDecoder::new(file)),
            Self::Program(program) => Box::new(Filter::start(program, &["-d"], file.into(), Stdio::piped())?),
        })
    }
}

/// The program of `--compress-program`, as it runs.
struct Filter {
    child: Child,
    name: String,
}

impl Filter {
    fn start(program: &OsStr, flags: &[&str], input: Stdio, output: Stdio) -> Result<Self> {
        let name = program.display().to_string();
        let child = Command::new(program).args(flags).stdin(input).stdout(output).spawn();
        Ok(Self { child: child.with_context(|| format!("cannot run {name}"))?, name })
    }

    fn wait(&mut self) -> io::Result<()> {
        let status = self.child.wait()?;
        if status.success() {
            Ok(())
        } else {
            Err(io::Error::other(format!("{} ended with {status}", self.name)))
        }
    }
}

impl Read for Filter {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.child.stdout.as_mut().expect("it is piped").read(buffer)? {
            0 if !buffer.is_empty() => self.wait().map(|()| 0),
            len => Ok(len),
        }
    }
}
