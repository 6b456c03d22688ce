//! How much memory, how many threads and how many open files the sort may take.

use std::fs;
use std::num::NonZero;
use std::path::Path;

#[cfg(unix)]
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

/// Less is raised to this, as GNU sort raises it to a least of its own.
const LEAST_BYTES: u64 = 64 << 10;
/// Where the system does not say.
const ASSUMED_RAM: u64 = 4 << 30;
/// A batch is cut into no more parts than this.
const MOST_THREADS: usize = 32;
/// glibc's allocator reserves 128 MiB of addresses for each thread, which may take a quarter of `ulimit -v`.
const ADDRESSES_FOR_A_THREAD: u64 = 512 << 20;

/// Reads the value of `-S`.
pub fn parse_size(text: &str) -> Result<u64, String> {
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

#[cfg(target_os = "linux")]
fn machine_ram() -> Option<u64> {
    let text = fs::read_to_string("/proc/meminfo").ok()?;
    let kib: u64 = text.strip_prefix("MemTotal:")?.split_whitespace().next()?.parse().ok()?;
    Some(kib << 10)
}

#[cfg(not(target_os = "linux"))]
fn machine_ram() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
}

/// The least limit on the process's `cgroups`, as /proc lists them, and on those above them, below `root`.
pub fn cgroup_limit(cgroups: &str, root: &Path) -> Option<u64> {
    let limits = cgroups.lines().filter_map(|line| {
        let (controllers, path) = line.split_once(':')?.1.split_once(":/")?;
        let (folder, file) = match controllers {
            "" => ("", "memory.max"),
            version_1 => (version_1.split(',').find(|&name| name == "memory")?, "memory.limit_in_bytes"),
        };
        let limit = |group: &Path| {
            fs::read_to_string(root.join(folder).join(group).join(file)).ok()?.trim().parse().ok()
        };
        Path::new(path).ancestors().filter_map(limit).min()
    });
    limits.min()
}

/// That of the machine, or of the container.
fn ram() -> u64 {
    let cgroups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default() + "0::/";
    let container = cgroup_limit(&cgroups, Path::new("/sys/fs/cgroup")).unwrap_or(u64::MAX);
    machine_ram().unwrap_or(ASSUMED_RAM).min(container)
}

/// The bytes of `ulimit -v` and of `ulimit -d`.
pub fn addresses_and_data() -> [Option<u64>; 2] {
    #[cfg(unix)]
    return [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    #[cfg(not(unix))]
    [None; 2]
}

/// The bytes to use, given those that were asked for.
pub fn memory(asked: Option<u64>) -> usize {
    let limit = addresses_and_data().into_iter().flatten().min().unwrap_or(u64::MAX);
    let bytes = asked.map_or((ram() / 8).min(limit / 4), |asked| asked.min(ram().max(ASSUMED_RAM)));
    // As in GNU sort, more than the process may have is not an error.
    let bytes = if bytes > limit / 4 * 3 { limit / 2 } else { bytes };
    bytes.clamp(LEAST_BYTES, isize::MAX as u64 / 2) as usize
}

pub fn threads(asked: Option<NonZero<usize>>) -> usize {
    let wanted = asked.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
    let affordable = addresses_and_data()[0].unwrap_or(u64::MAX) / ADDRESSES_FOR_A_THREAD;
    affordable.clamp(1, wanted.min(MOST_THREADS) as u64) as usize
}

/// Raises the limit on open files as far as it may, and returns it.
pub fn open_files() -> usize {
    #[cfg(unix)]
    let limit = {
        let maximum = getrlimit(Resource::Nofile).maximum;
        _ = setrlimit(Resource::Nofile, Rlimit { current: maximum, maximum });
        getrlimit(Resource::Nofile).current
    };
    #[cfg(not(unix))]
    let limit = None::<u64>;
    limit.and_then(|limit| limit.try_into().ok()).unwrap_or(usize::MAX)
}

/// With so much memory, an input of `size` bytes fits, however short or long its lines are.
pub fn enough_for(size: u64) -> usize {
    usize::try_from(size.saturating_mul(10).saturating_add(LEAST_BYTES)).unwrap_or(usize::MAX)
}
