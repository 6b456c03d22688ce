//! A column of complex numbers as Python prints them, such as `(1+2j)`.

use anyhow::{Context, Result};

use crate::storage::Staged;
use crate::{Format, Layout, Lines, ReadOptions, quoted};

fn parse(text: &str) -> Option<[f64; 2]> {
    let text = text.trim();
    let text = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(text);
    let Some(both) = text.strip_suffix(['j', 'i']) else { return Some([text.parse().ok()?, 0.0]) };
    // The last sign that is no exponent's starts the imaginary part.
    let signs = both.rmatch_indices(['+', '-']).map(|(at, _)| at);
    let (re, im) =
        both.split_at(signs.into_iter().find(|&at| !both[..at].ends_with(['e', 'E'])).unwrap_or(0));
    Some([if re.is_empty() { 0.0 } else { re.trim().parse().ok()? }, im.replace(' ', "").parse().ok()?])
}

/// The values, if the file is such a column, which may have a header.
pub fn read(lines: &mut Lines, options: &ReadOptions) -> Result<Option<Staged<[f64; 2]>>> {
    let top = lines.peek(100, |text| options.is_data(text))?;
    let header = top.first().filter(|line| parse(&line.text).is_none()).map(|line| line.number);
    let values = &top[usize::from(header.is_some())..];
    if options.format.is_some()
        || !values.iter().all(|line| parse(&line.text).is_some())
        || !values.iter().any(|line| line.text.trim_end().ends_with(['j', 'i']) || line.text.contains("j)"))
    {
        return Ok(None);
    }
    let (mut values, mut skips_header) = (Staged::new(&options.storage)?, header.is_some());
    lines.for_each(|text| {
        if !options.is_data(text) || std::mem::take(&mut skips_header) {
            return Ok(());
        }
        options.admit(values.len() + 1, "numbers")?;
        let value =
            parse(text).with_context(|| format!("expected a complex number, but found {}", quoted(text)))?;
        Ok(values.push(value)?)
    })?;
    options.findings.read_as(Layout { header_line: header, ..Layout::new(lines.name(), Format::Numbers) });
    Ok(Some(values))
}
