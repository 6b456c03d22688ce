//! The command's readers give a result or an error for any bytes, and an arc's ends are vertices.

use std::io::Cursor;

use aram_input::{Format, Lines, ReadOptions, graph, numbers, points, sequences};

/// Reads `bytes` as each kind of input. With no format, detection runs too.
pub fn read(bytes: &[u8], format: Option<Format>) {
    let lines = || Lines::new("file", Cursor::new(bytes.to_vec()));
    let options = || ReadOptions { format, limit: 1 << 12, ..ReadOptions::default() };
    if let Ok(arcs) = lines().and_then(|mut lines| graph::read(&mut lines, &options())) {
        assert!(arcs.ends.items().iter().flatten().all(|vertex| (vertex as usize) < arcs.labels.len()));
    }
    _ = lines().and_then(|mut lines| numbers::read(&mut lines, &options()));
    _ = lines().and_then(|mut lines| points::read(&mut lines, &options()));
    _ = lines().and_then(|mut lines| sequences::read(&mut lines, [None, None], &options()));
}

/// The header ends at the first line end, so that a change to it need not change its length as well.
pub fn npy(bytes: &[u8]) {
    let header_len = bytes.iter().position(|&byte| byte == b'\n').map_or(bytes.len(), |end| end + 1);
    read(&[b"\x93NUMPY\x01\x00", &(header_len as u16).to_le_bytes()[..], bytes].concat(), None);
}
