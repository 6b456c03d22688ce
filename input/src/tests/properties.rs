//! Random contents under random habits, and random damage.

use std::io::Write;

use proptest::{prelude::*, sample::select, test_runner::RngSeed};

use super::*;

/// `p sp 2 1`, `a 1 2 5` in xz.
const XZ: &[u8] = include_bytes!("two-vertices.gr.xz");

#[derive(Clone, Debug)]
struct Habits {
    line_end: &'static str,
    final_line_end: bool,
    encoding: &'static str,
    gzip_members: usize,
}

prop_compose! {
    fn habits()(
        line_end in select(vec!["\n", "\r\n", "\r"]),
        final_line_end: bool,
        encoding in select(vec!["utf-8", "utf-8 with a mark", "utf-16le", "utf-16be", "windows-1252"]),
        gzip_members in 0..3usize,
    ) -> Habits {
        Habits { line_end, final_line_end, encoding, gzip_members }
    }
}

impl Habits {
    fn save(&self, lines: impl IntoIterator<Item = String>) -> Vec<u8> {
        let text = lines.into_iter().collect::<Vec<_>>().join(self.line_end)
            + if self.final_line_end { self.line_end } else { "" };
        let marked = format!("\u{feff}{text}");
        let bytes: Vec<u8> = match self.encoding {
            "utf-8" => text.into(),
            "utf-8 with a mark" => marked.into(),
            "utf-16le" => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "utf-16be" => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            _ => text.chars().map(|c| c as u8).collect(),
        };
        if self.gzip_members == 0 {
            return bytes;
        }
        let members = bytes.chunks(bytes.len().div_ceil(self.gzip_members)).flat_map(|part| {
            let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
            encoder.write_all(part).unwrap();
            encoder.finish().unwrap()
        });
        members.collect()
    }
}

fn eighths() -> impl Strategy<Value = f64> {
    (-80_000..80_000).prop_map(|eighths| f64::from(eighths) / 8.0)
}

/// A row whose numbers have the decimal mark that goes with `separator`.
fn row(cells: &[String], separator: &str) -> String {
    cells.join(separator).replace('.', if separator == ";" { "," } else { "." })
}

fn separators() -> impl Strategy<Value = &'static str> {
    select(vec![",", ", ", ";", "\t", " ", "   "])
}

fn titled<const N: usize>(head: [&str; N], body: impl Iterator<Item = String>) -> Vec<String> {
    head.into_iter().map(str::to_owned).chain(body).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2016), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn graphs_read_the_same(habits in habits(), separator in separators(), list in prop::collection::vec((1..9, 1..9, eighths()), 1..12)) {
        let (options, m) = (ReadOptions::default(), list.len());
        let spelled = |form: &dyn Fn(i32, i32, f64) -> String| list.iter().map(|&(u, v, w)| form(u, v, w)).collect::<Vec<_>>().into_iter();
        let files = [
            titled(["c Köln", &format!("p sp 9 {m}")], spelled(&|u, v, w| format!("a {u} {v} {w}"))),
            titled(["%%MatrixMarket matrix coordinate real general", &format!("9 9 {m}")], spelled(&|u, v, w| format!("{u} {v} {w:e}"))),
            titled(["# Köln"], spelled(&|u, v, w| row(&[u.to_string(), v.to_string(), w.to_string()], separator))),
        ];
        for file in files {
            prop_assert_eq!(arcs(habits.save(file), &options).unwrap(), spelled(&|u, v, w| format!("{u}>{v}:{w}")).collect::<Vec<_>>());
        }
        let header = ["von", "nach", "Länge"].join(separator);
        let named = titled(["Straßen", "", &header], spelled(&|u, v, w| row(&[format!("\"ö, {u}\""), format!("é{v}"), w.to_string()], separator)));
        prop_assert_eq!(arcs(habits.save(named), &options).unwrap(), spelled(&|u, v, w| format!("ö, {u}>é{v}:{w}")).collect::<Vec<_>>());
    }

    #[test]
    fn what_python_writes_by_default_reads_right(habits in habits(), list in prop::collection::vec((11..19, 21..29, eighths()), 4..12)) {
        let options = ReadOptions::default();
        let rows = |form: fn(usize, i32, i32, f64) -> String| list.iter().enumerate().map(move |(i, &(u, v, w))| form(i, u, v, w));
        let files = [
            titled([], rows(|_, u, v, w| format!("{u} {v} {{'weight': {w:?}}}"))),
            titled([",source,target,weight"], rows(|i, u, v, w| format!("{i},{u},{v},{w:?}"))),
            titled([",0,1,2"], rows(|i, u, v, w| format!("{i},{u},{v},{w:?}"))),
            titled(["# weight from to"], rows(|_, u, v, w| format!("{w:.18e} {u} {v}"))),
            titled(["\"from\" \"to\" \"km\""], rows(|i, u, v, w| format!("\"{i}\" {u} {v} {w}"))),
        ];
        for file in files {
            prop_assert_eq!(arcs(habits.save(file), &options).unwrap(), rows(|_, u, v, w| format!("{u}>{v}:{w}")).collect::<Vec<_>>());
        }
    }

    #[test]
    fn npy_reads_in_any_order(is_fortran: bool, is_big_endian: bool, list in prop::collection::vec([eighths(), eighths()], 0..12)) {
        let (order, fortran) = (if is_big_endian { '>' } else { '<' }, if is_fortran { "True" } else { "False" });
        let header = format!("{{'descr': '{order}f4', 'fortran_order': {fortran}, 'shape': ({}, 2), }}\n", list.len());
        let mut file = [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()].concat();
        let places = (0..2 * list.len()).map(|at| if is_fortran { (at % list.len(), at / list.len()) } else { (at / 2, at % 2) });
        let values = places.map(|(row, column)| list[row][column] as f32);
        file.extend(values.flat_map(|value| if is_big_endian { value.to_be_bytes() } else { value.to_le_bytes() }));
        prop_assert_eq!(coordinates(&file, &ReadOptions::default()).unwrap(), list);
        prop_assert!(coordinates(&file[..file.len() - 1], &ReadOptions::default()).is_err());
    }

    #[test]
    fn points_and_numbers_read_the_same(habits in habits(), separator in separators(), list in prop::collection::vec([eighths(), eighths()], 1..12)) {
        let options = ReadOptions::default();
        let rows = || list.iter().map(|point| row(&point.map(|coordinate| coordinate.to_string()), separator));
        let table = habits.save(titled([&["east", "north"].join(separator)], rows()));
        let nodes = list.iter().zip(1..).map(|([x, y], id)| format!(" {id} {x} {y:e}"));
        let tsplib = habits.save(titled([&format!("DIMENSION : {}", list.len()), "NODE_COORD_SECTION"], nodes));
        for file in [&table, &tsplib, &habits.save(rows())] {
            prop_assert_eq!(&coordinates(file, &options).unwrap(), &list);
        }
        let north: Vec<f64> = list.iter().map(|point| point[1]).collect();
        prop_assert_eq!(&column(habits.save(north.iter().map(f64::to_string)), &options).unwrap(), &north);
        prop_assert_eq!(&column(table, &ReadOptions { columns: vec!["north".into()], ..options }).unwrap(), &north);
    }

    #[test]
    fn sequences_read_the_same(habits in habits(), rows in prop::collection::vec("[ACGTacgt]{1,30}", 1..5)) {
        prop_assert_eq!(letters(habits.save(titled([">name"], rows.iter().cloned())), [None]).unwrap(), [rows.concat().to_uppercase()]);
        prop_assert_eq!(letters(habits.save(rows.clone()), [None]).unwrap(), [rows.join("\n")]);
    }

    #[test]
    fn any_text_is_read_or_refused_by_name(words in prop::collection::vec(select(vec![
        "p sp 2 1", "p tw", "a", "c", "1", "2", "0", "-", ".", ",", ";", " ", "\t", "\n", "\n", "\"", "#", "é", ">", "nan", "x", "y",
        "%%MatrixMarket matrix coordinate real general\n", "DIMENSION:", "NODE_COORD_SECTION\n", "99999999999", "{}", "@", "+", "%", "3 1\n",
    ]), 0..24)) {
        let (text, options) = (words.concat(), ReadOptions::default());
        let errors = [arcs(&text, &options).err(), column(&text, &options).err(), coordinates(&text, &options).err(), letters(&text, [None]).err()];
        for error in errors.into_iter().flatten() {
            prop_assert!(error.to_string().starts_with("file"), "{error}");
        }
    }
}

#[test]
fn a_cut_archive_is_an_error_wherever_it_is_cut() {
    let habits = Habits { line_end: "\n", final_line_end: true, encoding: "utf-8", gzip_members: 1 };
    for archive in [XZ, &habits.save(["1 2 5".to_owned()])] {
        assert_eq!(arcs(archive, &ReadOptions::default()).unwrap(), ["1>2:5"]);
        for cut in 1..archive.len() {
            assert!(arcs(&archive[..cut], &ReadOptions::default()).is_err(), "cut at {cut}");
        }
    }
}
