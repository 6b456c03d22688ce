//! What was done to a chip, and what that means for its speed and its life.

use std::fmt;
use std::time::Duration;

use crate::tools::svg::{Anchor, INK, Svg, abbreviated};

const SECONDS_IN_A_YEAR: f64 = 365.25 * 86_400.0;

/// The operations on a [`Flash`](super::Flash). It prints as one line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// Calls of `read`.
    pub reads: u64,
    /// The bytes that they read.
    pub bytes_read: u64,
    /// Calls of `write`.
    pub writes: u64,
    /// The bytes that they programmed.
    pub bytes_programmed: u64,
    /// The erases of each sector.
    pub erases: Vec<u64>,
    /// The size of a sector.
    pub sector_bytes: usize,
}

/// Figures from a chip's data sheet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chip {
    /// Bytes read in a second.
    pub read_rate: f64,
    /// Bytes programmed in a second.
    pub program_rate: f64,
    /// The time to erase a sector.
    pub erase_time: Duration,
    /// The erases that a sector is rated for.
    pub endurance: u64,
}

impl Usage {
    pub(super) fn new(sectors: usize, sector_bytes: usize) -> Self {
        Self { erases: vec![0; sectors], sector_bytes, ..Self::default() }
    }

    /// The erases of all sectors together.
    pub fn total_erases(&self) -> u64 {
        self.erases.iter().sum()
    }

    /// The erases of the most worn sector.
    pub fn most_erases(&self) -> u64 {
        self.erases.iter().copied().max().unwrap_or(0)
    }

    /// The bytes programmed for each of the `user_bytes` that the application stored.
    pub fn write_amplification(&self, user_bytes: u64) -> f64 {
        self.bytes_programmed as f64 / user_bytes as f64
    }

    /// How long `chip` is busy with all this, not counting the time to issue a command.
    ///
    /// # Panics
    /// If a rate is not positive.
    pub fn time(&self, chip: &Chip) -> Duration {
        let transfers =
            self.bytes_read as f64 / chip.read_rate + self.bytes_programmed as f64 / chip.program_rate;
        Duration::from_secs_f64(transfers + chip.erase_time.as_secs_f64() * self.total_erases() as f64)
    }

    /// The years until the most worn sector reaches its endurance, if all this is done in every `period`.
    /// Infinite if nothing was erased, which usually means that the run was too short.
    pub fn lifetime_years(&self, chip: &Chip, period: Duration) -> f64 {
        chip.endurance as f64 / self.most_erases() as f64 * period.as_secs_f64() / SECONDS_IN_A_YEAR
    }

    /// The erases by sector, as an SVG image. Where sectors share a bar, it shows the most worn.
    pub fn to_svg(&self, title: &str) -> String {
        const MOST_BARS: usize = 280;
        let (left, top, width, height) = (60.0, 40.0, 560.0, 180.0);
        let mut svg = Svg::new(left + width + 20.0, top + height + 50.0, title);
        let bars = self.erases.chunks(self.erases.len().div_ceil(MOST_BARS).max(1));
        let tick = round_step(self.most_erases());
        let (step, most) = (width / bars.len() as f64, self.most_erases().max(1).next_multiple_of(tick));
        for erases in (0..=most).step_by(tick as usize) {
            let y = top + height - height * erases as f64 / most as f64;
            svg.line(&[(left - 4.0, y), (left + width, y)], "#d8dbe2", 1.0, false);
            svg.text((left - 8.0, y + 4.0), Anchor::End, INK, &abbreviated(erases as f64));
        }
        let sector_width = step / self.erases.len().div_ceil(MOST_BARS).max(1) as f64;
        for sector in (0..self.erases.len()).step_by(round_step(self.erases.len() as u64 / 2) as usize) {
            let x = left + sector_width * (sector as f64 + 0.45);
            svg.text((x, top + height + 16.0), Anchor::Middle, INK, &sector.to_string());
        }
        for (position, sectors) in bars.enumerate() {
            let bar = height * sectors.iter().copied().max().unwrap_or(0) as f64 / most as f64;
            let (x, y, thickness) = (left + step * position as f64, top + height - bar, 0.9 * step);
            svg.element(format_args!("<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{thickness:.1}\" height=\"{bar:.1}\" fill=\"#d5400b\"/>"));
        }
        svg.line(&[(left, top), (left, top + height), (left + width, top + height)], INK, 1.0, false);
        svg.text((left - 8.0, top - 12.0), Anchor::End, INK, "erases");
        let caption = format!("erases of sectors 0 to {}", self.erases.len().saturating_sub(1));
        svg.text((left + width / 2.0, top + height + 38.0), Anchor::Middle, INK, &caption);
        svg.finish()
    }
}

/// The least of 1, 2, 5, 10, 20 and so on of which five reach `range`.
fn round_step(range: u64) -> u64 {
    let steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
    steps.into_iter().find(|step| step.saturating_mul(5) >= range).unwrap_or(range)
}

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self { bytes_read, bytes_programmed, erases, .. }, total, most) =
            (self, self.total_erases(), self.most_erases());
        let least = erases.iter().min().unwrap_or(&0);
        write!(
            f,
            "{bytes_read} bytes read, {bytes_programmed} programmed, {total} erases ({least} to {most} a sector)"
        )
    }
}
