//! How much memory the sort takes.

use std::fs;

/// Less is raised to this, as GNU sort raises it to a least of its own.
const LEAST_BYTES: u64 = 64 << 10;
/// Where the system does not say.
const ASSUMED_RAM: u64 = 4 << 30;

/// Reads the value of `-S`.
pub fn parse(text: &str) -> Result<u64, String> {
    let (digits, suffix) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let number: u64 = digits.parse().map_err(|_| "expected a whole number, and then b, K, M, G, T or %")?;
    let shift = match suffix {
        "%" => return Ok((ram() / 100).saturating_mul(number)),
        "b" => 0,
        "" | "k" | "K" => 10,
        "m" | "M" => 20,
        "g" | "G" => 30,
        "t" | "T" => 40,
        "P" => 50,
        "E" => 60,
        _ => return Err(format!("{suffix:?} is none of b, K, M, G, T and %")),
    };
    number.checked_mul(1 << shift).ok_or_else(|| "it is too large".to_owned())
}

/// The number after `label` at the start of a line of one of the kernel's files.
fn kernel_figure(path: &str, label: &str) -> Option<u64> {
    let text = fs::read_to_string(path).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// That of the machine, or of the container.
fn ram() -> u64 {
    let machine = kernel_figure("/proc/meminfo", "MemTotal:").map_or(ASSUMED_RAM, |kib| kib << 10);
    kernel_figure("/sys/fs/cgroup/memory.max", "").map_or(machine, |container| container.min(machine))
}

/// The bytes to use, given those that were asked for.
pub fn usable(asked: Option<u64>) -> usize {
    let limits =
        ["Max data size", "Max address space"].map(|label| kernel_figure("/proc/self/limits", label));
    let usual = || limits.into_iter().flatten().fold(ram() / 8, |bytes, limit| bytes.min(limit / 4));
    let bytes = asked.map_or_else(usual, |asked| asked.min(ram().max(ASSUMED_RAM)));
    bytes.clamp(LEAST_BYTES, isize::MAX as u64 / 2) as usize
}

/// With so much memory, an input of `size` bytes fits, however short or long its lines are.
pub fn enough_for(size: u64) -> usize {
    usize::try_from(size.saturating_mul(10).saturating_add(LEAST_BYTES)).unwrap_or(usize::MAX)
}
