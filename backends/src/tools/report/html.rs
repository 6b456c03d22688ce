//! A report as one page that needs no other file and runs no script.

use std::fmt::{Result, Write};

use super::{Grid, Part, printable};

const STYLE: &str = "\
body{font:15px/1.5 system-ui,sans-serif;color:#1d2330;background:#fff;max-width:62rem;margin:2rem auto;padding:0 1rem}\
h1{font-size:1.5rem;overflow-wrap:anywhere}p{overflow-wrap:anywhere;margin:.4rem 0}\
figure{margin:1.5rem 0}svg{max-width:100%;height:auto}div{overflow-x:auto;margin:1rem 0}\
table{border-collapse:collapse;font-variant-numeric:tabular-nums}\
th,td{padding:.2rem .7rem;text-align:right;white-space:nowrap;border-bottom:1px solid #dde1e8}.text{text-align:left}";

/// `text` as the content of an element or of a quoted attribute.
fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

pub fn page(title: &str, parts: &[Part]) -> String {
    let mut page = String::new();
    write_page(title, parts, &mut page).expect("a string takes any text");
    page
}

fn write_page(title: &str, parts: &[Part], out: &mut dyn Write) -> Result {
    let title = escape(title);
    writeln!(out, "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">")?;
    writeln!(out, "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">")?;
    writeln!(out, "<title>{title}</title>\n<style>{STYLE}</style>\n<h1>{title}</h1>")?;
    for part in parts {
        match part {
            Part::Note(text) => writeln!(out, "<p>{}</p>", escape(text))?,
            Part::Table(grid) => write_table(grid, out)?,
            Part::Figure(svg) => writeln!(out, "<figure>{svg}</figure>")?,
        }
    }
    writeln!(out, "</html>")
}

fn write_table(grid: &Grid, out: &mut dyn Write) -> Result {
    let class = |column| if grid.is_text(column) { " class=\"text\"" } else { "" };
    write!(out, "<div><table>\n<tr>")?;
    for (column, heading) in grid.headings.iter().enumerate() {
        write!(out, "<th{}>{}</th>", class(column), escape(heading))?;
    }
    for row in &grid.rows {
        write!(out, "</tr>\n<tr>")?;
        for (column, cell) in row.iter().enumerate() {
            write!(out, "<td{}>{}</td>", class(column), escape(&cell.shown()))?;
        }
    }
    writeln!(out, "</tr>\n</table></div>")
}
