//! Sequences of letters: FASTA, or plain text.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};

use super::{Lines, ReadOptions};
use crate::{storage::Staged, terminal::quoted, usage};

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
    let first = lines.peek(1, |text| !text.trim().is_empty() && !text.starts_with([';', '#']))?;
    let sequences = if first.first().is_some_and(|line| line.text.trim_start().starts_with('>')) {
        read_fasta(lines, &wanted, options)?
    } else if wanted.iter().all(Option::is_none) {
        vec![read_text(lines, options)?]
    } else {
        return Err(lines.error_at(1, "--record needs FASTA, whose records start with `>`"));
    };
    sequences
        .try_into()
        .map_err(|_| lines.error_at_end("this is one plain text: give a second file to compare it with"))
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

fn read_fasta(lines: &mut Lines, wanted: &[Option<&str>], options: &ReadOptions) -> Result<Vec<Letters>> {
    let mut found: Vec<Option<Letters>> = wanted.iter().map(|_| None).collect();
    let (mut records, mut filling) = (0, Vec::new());
    lines.for_each(|text| {
        if let Some(title) = text.trim_start().strip_prefix('>') {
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
        } else if !text.starts_with([';', '#']) {
            for letter in text.chars().filter(|c| !c.is_whitespace()) {
                ensure!(
                    letter.is_ascii_alphabetic() || "*-.".contains(letter),
                    "expected letters, but found {}",
                    quoted(&letter.to_string())
                );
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
