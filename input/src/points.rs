//! Points in the plane: TSPLIB, Qhull, CSV, or two columns of text.

use anyhow::{Result, anyhow, bail, ensure};

use crate::matrix_market::{self, Header};
use crate::numbers::exact_real;
use crate::spelling::{Spelling, end_of_line, whole, words};
use crate::storage::Staged;
use crate::table::Table;
use crate::{Format, Layout, Lines, Number, ReadOptions, format, quoted};

const COORDINATE_NAMES: &[(&str, &str)] =
    &[("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"), ("re", "im")];

/// Reads finite points, as `[x, y]` in the order of the file.
pub fn read(lines: &mut Lines, options: &ReadOptions) -> Result<Staged<[f64; 2]>> {
    let format = options
        .format(&[Format::Table, Format::Tsplib, Format::Qhull, Format::MatrixMarket], || detect(lines))?;
    let (mut points, mut layout) = (Staged::new(&options.storage)?, Layout::new(lines.name(), format));
    match format {
        Format::Tsplib => read_tsplib(lines, options, &mut points)?,
        Format::Qhull => read_qhull(lines, options, &mut points)?,
        Format::MatrixMarket => {
            let values = Header::read(lines, options)?.columns(lines, options, 2, "points")?;
            let len = values.len() / 2;
            let pushed = (0..len)
                .try_for_each(|row| push(&mut points, values.get(row), values.get(len + row), options));
            pushed.map_err(|cause| lines.error_at_end(cause))?;
        }
        _ => layout = read_table(lines, options, &mut points)?,
    }
    options.findings.read_as(layout);
    Ok(points)
}

fn detect(lines: &mut Lines) -> Result<Format> {
    lines.refuse(format::foreign_text, "table")?;
    let start = lines.peek(100, |text| !text.trim().is_empty())?;
    let is_tsplib = |text: &str| match keyword(text) {
        (key, Some(_)) => key == "DIMENSION" || key == "EDGE_WEIGHT_TYPE",
        (key, None) => key == "NODE_COORD_SECTION",
    };
    let is_qhull = matches!(&start[..], [dimension, count, first, ..]
        if words(&dimension.text).next() == Some("2") && count.text.trim().parse::<usize>().is_ok() && words(&first.text).count() == 2);
    Ok(match () {
        () if start.iter().any(|line| is_tsplib(&line.text)) => Format::Tsplib,
        () if is_qhull => Format::Qhull,
        () if matrix_market::is_announced(lines)? => Format::MatrixMarket,
        () => Format::Table,
    })
}

/// Qhull's input: the dimension, the number of points, and their coordinates.
fn read_qhull(lines: &mut Lines, options: &ReadOptions, points: &mut Staged<[f64; 2]>) -> Result<()> {
    let (mut sizes, mut spelling) = (Vec::new(), Spelling::standard(None));
    lines.for_each(|text| {
        let mut words = words(text).peekable();
        if words.peek().is_none_or(|word| word.starts_with('#')) {
            return Ok(());
        }
        if sizes.len() < 2 {
            sizes.push(whole(words.next(), "Qhull's dimension or count")?);
            ensure!(sizes[0] == 2, "expected Qhull points in 2 dimensions, not {}", sizes[0]);
            return Ok(());
        }
        let mut coordinate = || spelling.number(words.next().unwrap_or_default(), "a coordinate");
        let (x, y) = (coordinate()?, coordinate()?);
        end_of_line(words).and_then(|()| push(points, x, y, options))
    })?;
    let (stated, found) = (sizes.get(1), points.len());
    let problem = format!("Qhull's count is {}, but there are {found} points", stated.unwrap_or(&0));
    lines.require(stated == Some(&found), problem)
}

fn push(points: &mut Staged<[f64; 2]>, x: Number, y: Number, options: &ReadOptions) -> Result<()> {
    let ordinal = options.admit(points.len() + 1, "points")?;
    let point = [exact_real(x)?, exact_real(y)?];
    ensure!(
        point.iter().all(|coordinate| coordinate.is_finite()),
        "point {ordinal}, ({x}, {y}), is not finite"
    );
    Ok(points.push(point)?)
}

fn read_table(lines: &mut Lines, options: &ReadOptions, points: &mut Staged<[f64; 2]>) -> Result<Layout> {
    let mut table = Table::new(lines, options)?;
    let named = COORDINATE_NAMES.iter().find_map(|(x, y)| table.named(x).zip(table.named(y)));
    let (x, y) = match (&table.chosen()?[..], named, &table.numeric_columns()[..]) {
        (&[x, y], _, _) | ([], Some((x, y)), _) | ([], None, &[x, y]) => (x, y),
        ([], None, _) if matches!(table.width(), 0 | 2) => (0, 1),
        _ => return Err(table.error_about_columns("choose two columns of coordinates with --column X,Y")),
    };
    table.assign(&["x", "y"], &[x, y]);
    table.for_each_unless_totalled(|row| {
        push(points, row.number(x, "a coordinate")?, row.number(y, "a coordinate")?, options)
    })?;
    // Qhull's dimension and count, or those of a matrix, on one line.
    let others = points.len().saturating_sub(1);
    let first: Vec<_> = table.first_row().map(|cell| cell.parse::<usize>().ok()).collect();
    let is_sizes = others > 2 && (first == [Some(2), Some(others)] || first == [Some(others), Some(2)]);
    if is_sizes && options.header.is_none() && table.layout.header_line.is_none() {
        table.warn("this is read as a point, but could be a line of sizes: settle it with --header yes or --header no");
    }
    Ok(table.layout)
}

/// Splits `KEY : value`, in upper case.
fn keyword(text: &str) -> (String, Option<&str>) {
    let (key, value) = text.split_once(':').unwrap_or((text, ""));
    (key.trim().to_ascii_uppercase(), Some(value.trim()).filter(|value| !value.is_empty()))
}

#[derive(PartialEq)]
enum Section {
    Header,
    Coordinates,
    Other,
}

fn read_tsplib(lines: &mut Lines, options: &ReadOptions, points: &mut Staged<[f64; 2]>) -> Result<()> {
    let (mut section, mut dimension) = (Section::Header, None);
    let mut spelling = options.spelling();
    lines.for_each(|text| {
        let text = text.trim();
        if text.is_empty() || text.starts_with(['#', '%']) {
            return Ok(());
        }
        if text.starts_with(char::is_alphabetic) {
            match keyword(text) {
                (key, value) if key == "DIMENSION" => {
                    dimension = Some(options.admit(whole(value, "a number of points")?, "points")?)
                }
                // Drawing positions stand in for coordinates where a file has no others.
                (key, _)
                    if key == "NODE_COORD_SECTION" || key == "DISPLAY_DATA_SECTION" && points.len() == 0 =>
                {
                    section = Section::Coordinates;
                }
                (key, _) if key == "EOF" || key.ends_with("_SECTION") => section = Section::Other,
                _ => {
                    ensure!(section != Section::Coordinates, "expected `id x y`, but found {}", quoted(text))
                }
            }
            return Ok(());
        }
        match section {
            Section::Header => bail!("expected NODE_COORD_SECTION before {}", quoted(text)),
            Section::Other => Ok(()),
            Section::Coordinates => {
                ensure!(
                    dimension != Some(points.len()),
                    "the header says {} points, but there are more",
                    points.len()
                );
                let mut words = text.split_whitespace();
                whole(words.next(), "a point's number")?;
                let mut coordinate = || {
                    let word = words.next().ok_or_else(|| anyhow!("expected `id x y`, but the line ends"))?;
                    spelling.number(word, "a coordinate")
                };
                let (x, y) = (coordinate()?, coordinate()?);
                end_of_line(words)?;
                push(points, x, y, options)
            }
        }
    })?;
    let has_points = points.len() > 0 || dimension == Some(0);
    lines.require(has_points, "this TSPLIB file has no coordinates (no NODE_COORD_SECTION)")?;
    lines.require_all("the header", dimension.unwrap_or(0), "points", points.len())
}
