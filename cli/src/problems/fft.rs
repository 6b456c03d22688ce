//! The Fourier transform of a series, at its own length.

use std::f64::consts::TAU;
use std::ops::Range;

use aram::fft::{self, Complex, Direction};

use super::prelude::*;
use crate::input::{complex, numbers, points};

/// Magnitudes that differ by less than this share of the largest differ by rounding alone.
const ROUNDING: f64 = 1e-13;
/// A magnitude below this share of the largest has too few good digits for algorithms to agree on.
const FAINT: f64 = 1e-5;

pub struct Fft;

pub struct Signal {
    values: Staged<Complex<f64>>,
    direction: Direction,
}

impl Input for Signal {
    const GENERATORS: &[&str] = &["random:N", "sine:N[,CYCLES]"];
    const SETTINGS: Glossary = &[("inverse", "true for the inverse transform, which divides by n")];

    fn load(request: &Request) -> Result<Self> {
        let values = request.spec.as_ref().map_or_else(|| read(request), |spec| generate(spec, request))?;
        if let Some(position) = values.items().iter().position(|value| !value.is_finite()) {
            bail!("value {} of the series is not finite", position + 1);
        }
        let inverse = request.setting("inverse")?.unwrap_or(false);
        Ok(Self { values, direction: if inverse { Direction::Inverse } else { Direction::Forward } })
    }

    fn describe(&self) -> Value {
        json!({"n": self.values.len()})
    }
}

impl Problem for Fft {
    const NAME: &str = "fft";
    const SUMMARY: &str = "Fourier transform of a series, or of the two columns --column RE,IM";
    const ALGORITHMS: Glossary = algorithms_of!(fft);

    type Input = Signal;

    fn solve(signal: &Signal, algorithm: &str, run: &Run) -> Result<Solution> {
        let input = signal.values.place(run.memory(), "signal");
        let mut output = run.memory().zeroed(input.len())?.named("spectrum");
        let named = algorithm.parse().ok();
        let (algorithm, ()) = run.measure(|| match named {
            Some(it) => fft::run(it, &input, &mut output, signal.direction).map(|()| (it, ())),
            None => fft::auto_with_choice(&input, &mut output, signal.direction),
        })?;

        ensure!(output.iter().all(|value| value.norm().is_finite()), "the transform overflows f64");
        run.output(&["re", "im"], |records| {
            output.iter().try_for_each(|value| records.write(&[&value.re, &value.im]))
        })?;
        let (bin, magnitude) = strongest_bin(signal, &output, 1..input.len() / 2 + 1).unzip();
        let mut answer = json!({"strongest_bin": bin, "magnitude": magnitude});
        // The upper bins of a real series mirror the lower ones, and its bin 0 is only its offset.
        if signal.values.items().iter().any(|value| value.im != 0.0) {
            let (bin, magnitude) = strongest_bin(signal, &output, 0..input.len()).unzip();
            (answer["strongest_bin_overall"], answer["magnitude_overall"]) = (json!(bin), json!(magnitude));
        }
        let lower_bound = fft::lower_bound::<f64>(input.len(), run.memory().model());
        let lower_bound = lower_bound.map(|bound| (bound, "the butterfly network, at two words a value"));
        Ok(Solution { lower_bound, ..Solution::new(algorithm.name(), answer) })
    }
}

fn read(request: &Request) -> Result<Staged<Complex<f64>>> {
    let options = &request.read;
    if let [file] = &request.files[..]
        && let Some(series) = numbers::in_place(file, options)?
    {
        return Ok(Staged::from_fn(&options.storage, series.len(), |j| series.get(j).to_f64().into())?);
    }
    let lines = &mut request.lines()?;
    let has_pairs = options.columns.len() == 2
        || options.columns.is_empty() && lines.npy().is_some_and(|npy| npy.is_complex());
    let pairs = if has_pairs { Some(points::read(lines, options)?) } else { complex::read(lines, options)? };
    Ok(if let Some(pairs) = pairs {
        Staged::from_fn(&options.storage, pairs.len(), |j| Complex::new(pairs.get(j)[0], pairs.get(j)[1]))?
    } else {
        let series = numbers::read(lines, options)?;
        Staged::from_fn(&options.storage, series.len(), |j| series.get(j).to_f64().into())?
    })
}

fn generate(spec: &Spec, request: &Request) -> Result<Staged<Complex<f64>>> {
    let (len, cycles) = match spec.parts() {
        ("random", &[len]) => (len, None),
        ("sine", &[len]) => (len, Some(1)),
        ("sine", &[len, cycles]) => (len, Some(cycles)),
        _ => bail!(spec.unknown(Signal::GENERATORS)),
    };
    let mut rng = request.rng();
    let value = |j: usize| match cycles {
        Some(cycles) => (TAU * (j as f64 * cycles as f64 / len as f64).fract()).sin().into(),
        None => Complex::new(rng.random_range(-1.0..1.0), rng.random_range(-1.0..1.0)),
    };
    Ok(Staged::from_fn(&request.read.storage, request.read.admit(len, "values")?, value)?)
}

/// The one of `bins` with the largest magnitude, and that magnitude. The lowest bin wins a tie.
fn strongest_bin<M: Memory>(
    signal: &Signal,
    spectrum: &Slice<Complex<f64>, M>,
    bins: Range<usize>,
) -> Option<(usize, f64)> {
    let largest = spectrum.iter().map(Complex::norm).fold(0.0, f64::max);
    let mut bins = bins.map(|bin| (bin, spectrum[bin].norm()));
    let strongest = bins.clone().map(|(_, magnitude)| magnitude).fold(0.0, f64::max);
    let (bin, magnitude) = bins.find(|&(_, magnitude)| magnitude >= strongest - ROUNDING * largest)?;
    Some((bin, if magnitude < FAINT * largest { magnitude_by_definition(signal, bin) } else { magnitude }))
}

/// For a bin other than 0, which alone holds the series' offset. Summing without it loses no digits.
fn magnitude_by_definition(Signal { values, direction }: &Signal, bin: usize) -> f64 {
    let (len, offset) = (values.len(), values.get(0));
    let (turn, scale) = if *direction == Direction::Forward { (-TAU, 1.0) } else { (TAU, len as f64) };
    let root = |j: usize| Complex::cis(turn * (j as u128 * bin as u128 % len as u128) as f64 / len as f64);
    (0..len).map(|j| (values.get(j) - offset) * root(j)).sum::<Complex<f64>>().norm() / scale
}
