//! Copies the manual for rustdoc, with its links and pictures in a form that works there.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=docs");
    let out = env::var_os("OUT_DIR").expect("cargo sets it");
    for folder in ["docs", "docs/algorithms"] {
        for entry in fs::read_dir(folder)? {
            let page = entry?.path();
            if let Some(name) = page.file_name().filter(|_| page.extension().is_some_and(|it| it == "md")) {
                fs::write(
                    Path::new(&out).join(name),
                    relinked(&fs::read_to_string(&page)?, folder.as_ref())?,
                )?;
            }
        }
    }
    Ok(())
}

/// A link to a page goes to its module, and a picture is embedded.
fn relinked(page: &str, folder: &Path) -> io::Result<String> {
    let mut pieces = page.split("](");
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (link, rest) = piece.split_at(piece.find([')', '#']).unwrap_or(0));
        let name = link.rsplit('/').next().unwrap_or(link);
        text += "](";
        if let Some(page) = name.strip_suffix(".md") {
            text += &format!("../{}/index.html", page.replace('-', "_"));
        } else if name.ends_with(".svg") {
            text += "data:image/svg+xml,";
            text.extend(fs::read(folder.join(link))?.into_iter().map(|byte| format!("%{byte:02x}")));
        } else {
            text += link;
        }
        text += rest;
    }
    Ok(text)
}
