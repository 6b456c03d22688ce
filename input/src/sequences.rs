//! Sequences of letters: FASTA, FASTQ or plain text.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use crate::storage::Staged;
use crate::{Format, Layout, Lines, ReadOptions, format, quoted, usage};

/// A sequence of Unicode code points.
pub type Letters = Staged<u32>;

/// Reads two sequences: one from each of two files, or two records of one FASTA file.
pub fn read_pair(files: &[PathBuf], options: &ReadOptions) -> Result<[Letters; 2]> {
    let wanted = match &options.records[..] {
        [] => [None, None],
        [first, second] => [Some(first.as_str()), Some(second.as_str())],
        _ => bail!(usage("--record takes two names or numbers, such as `--record 1,3`")),
    };
    match files {
        [both] => read(&mut Lines::open(both)?, wanted, options),
        [first, second] => {
            let [first] = read(&mut Lines::open(first)?, [wanted[0]], options)?;
            let [second] = read(&mut Lines::open(second)?, [wanted[1]], options)?;
            options.findings.check_formats();
            Ok([first, second])
        }
        _ => bail!(usage("give two files, or one FASTA file with two records")),
    }
}

/// Reads the `wanted` records. With no names given, the file must hold exactly `N`.
pub fn read<const N: usize>(
    lines: &mut Lines,
    wanted: [Option<&str>; N],
    options: &ReadOptions,
) -> Result<[Letters; N]> {
    if lines.npy().is_some() {
        return Err(
            lines.error_at(1, "a .npy file holds numbers, but this problem takes text, FASTA or FASTQ")
        );
    }
    let format = options.format(&[Format::Fasta, Format::Fastq, Format::Text], || detect(lines, options))?;
    options.findings.applies(&["--record"]);
    let sequences = match format {
        Format::Text if wanted.iter().all(Option::is_none) => vec![read_text(lines, options)?],
        Format::Text => {
            return Err(lines.error_at(1, "--record needs FASTA, whose records start with `>`, or FASTQ"));
        }
        _ => read_records(lines, format, &wanted, options)?,
    };
    options.findings.read_as(Layout::new(lines.name(), format));
    sequences
        .try_into()
        .map_err(|_| lines.error_at_end("this is one plain text: give a second file to compare it with"))
}

fn detect(lines: &mut Lines, options: &ReadOptions) -> Result<Format> {
    lines.refuse(format::foreign_sequence, "text")?;
    let first = lines.peek(1, |text| !text.trim().is_empty() && !text.starts_with([';', '#']))?;
    let top = lines.peek(1000, |text| !text.trim().is_empty())?;
    let letters = top
        .iter()
        .skip(1)
        .take_while(|line| line.text.trim().bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'.'))
        .count();
    let has_qualities = letters > 0 && top.get(1 + letters).is_some_and(|line| line.text.starts_with('+'));
    Ok(match first.first().and_then(|line| line.text.trim_start().chars().next()) {
        Some('>') => Format::Fasta,
        Some('@') if has_qualities => Format::Fastq,
        _ => {
            let is_letters = |text: &str| {
                text.len() >= 10 && text.trim_end().bytes().all(|byte| byte.is_ascii_alphabetic())
            };
            if let Some([title, _]) = top
                .array_windows()
                .take(10)
                .find(|[title, next]| title.text.starts_with('>') && is_letters(&next.text))
            {
                let doubt = "this is read as plain text, but could be FASTA: settle it with --format fasta or --format text";
                options.findings.warn(lines.error_at(title.number, doubt));
            }
            Format::Text
        }
    })
}

/// Plain text stays as typed, but that every line end is `\n` and the last is dropped.
fn read_text(lines: &mut Lines, options: &ReadOptions) -> Result<Letters> {
    let (mut letters, mut line_end) = (Staged::new(&options.storage)?, None);
    lines.for_each(|text| {
        line_end
            .replace('\n')
            .into_iter()
            .chain(text.chars())
            .try_for_each(|c| push(&mut letters, c, options))
    })?;
    Ok(letters)
}

fn read_records(
    lines: &mut Lines,
    format: Format,
    wanted: &[Option<&str>],
    options: &ReadOptions,
) -> Result<Vec<Letters>> {
    let mut found: Vec<Option<Letters>> = wanted.iter().map(|_| None).collect();
    let (mut records, mut filling) = (0, Vec::new());
    let mark = if format == Format::Fastq { '@' } else { '>' };
    // FASTQ has a quality for each letter, and a line of them may start with any mark.
    let (mut len, mut qualities) = (0usize, 0usize);
    // FASTA with no title is one record. If it has one, what stands above that is no part of any.
    if format == Format::Fasta
        && !lines.peek(1000, |_| true)?.iter().any(|line| line.text.trim_start().starts_with('>'))
        && wanted == [None]
    {
        (records, filling, found[0]) = (1, vec![0], Some(Staged::new(&options.storage)?));
    }
    lines.for_each(|text| {
        if qualities > 0 {
            qualities =
                qualities.checked_sub(text.trim().len()).context("there are more qualities than letters")?;
        } else if format == Format::Fastq && text.starts_with('+') {
            qualities = std::mem::take(&mut len);
        } else if let Some(title) = text.trim_start().strip_prefix(mark) {
            ensure!(format == Format::Fasta || len == 0, "expected a line `+` and the qualities before this");
            records += 1;
            let name = title.split_whitespace().next().unwrap_or_default();
            let is_wanted = |slot: &usize| {
                wanted[*slot]
                    .map_or(slot + 1 == records, |wanted| wanted == name || wanted == records.to_string())
            };
            filling = (0..wanted.len()).filter(is_wanted).collect();
            let by_default = wanted.iter().all(Option::is_none);
            ensure!(
                !(by_default && filling.is_empty()),
                "there are more records than are needed: choose with --record FIRST,SECOND"
            );
            for &slot in &filling {
                ensure!(
                    found[slot].replace(Staged::new(&options.storage)?).is_none(),
                    "more than one record answers to {}",
                    quoted(name)
                );
            }
        } else if records > 0 && !text.starts_with([';', '#']) {
            for letter in text.chars().filter(|c| !c.is_whitespace()) {
                ensure!(
                    letter.is_ascii_alphabetic() || "*-.".contains(letter),
                    "expected letters, but found {}",
                    quoted(&letter.to_string())
                );
                len += 1;
                for &slot in &filling {
                    // Lower case only masks a region.
                    push(
                        found[slot].as_mut().expect("its title was seen"),
                        letter.to_ascii_uppercase(),
                        options,
                    )?;
                }
            }
        }
        Ok(())
    })?;
    if format == Format::Fastq && len + qualities > 0 {
        return Err(lines.error_at_end("the file ends before the qualities of its last record do"));
    }
    let complete = found.into_iter().zip(wanted).map(|(letters, wanted)| {
        letters.ok_or_else(|| match wanted {
            Some(name) => lines.error_at_end(format!("none of the {records} records is {}", quoted(name))),
            None => lines.error_at_end("there is one record: give a second file to compare it with"),
        })
    });
    complete.collect()
}

fn push(letters: &mut Letters, letter: char, options: &ReadOptions) -> Result<()> {
    options.admit(letters.len() + 1, "letters")?;
    Ok(letters.push(letter.into())?)
}
