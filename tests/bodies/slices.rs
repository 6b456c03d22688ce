//! Bodies for `#[aram(slices)]`, which reach elements by references, iterators, pieces, patterns, closures and
//! helpers, and may panic on the way.
//!
//! The model charges a read where a `&T` is made, or else where its field or a `&mut T` is read,
//! and a write for each store.

use fastrand::Rng;

pub fn body(seed: u64, charges: bool) -> String {
    let mut generator = Generator { rng: Rng::with_seed(seed), charges };
    let statements: String = (0..5).map(|_| generator.statement()).collect();
    format!("let mut i = 0u64; for round in 0..2u64 {{ i += round; {statements} }} Some(i)")
}

struct Generator {
    rng: Rng,
    charges: bool,
}

impl Generator {
    fn statement(&mut self) -> String {
        let (name, field) = self.pick(&[("a", ""), ("a", ""), ("r", ".id"), ("r", ".cells[i as usize % 3]")]);
        let part = self.pick(&["", "[1..]", "[..3]"]);
        let (slice, step) = (format!("{name}{part}"), self.pick(&["", ".rev()", ".skip(1)", ".step_by(2)"]));
        let x = if field.is_empty() { "*x".to_owned() } else { format!("x{field}") };
        let read = self.charge("read();");
        match self.rng.u8(..18) {
            0 => format!("for x in {slice}.iter_mut(){step} {{ {} }}", self.uses(&x, true)),
            1 => format!("{slice}.iter_mut(){step}.for_each(|x| {{ {} }});", self.uses(&x, false)),
            2 => format!("{{ let x = &mut {slice}[at({})]; {} }}", self.number(true), self.uses(&x, true)),
            3 => format!("if let Some(x) = {slice}.get_mut(i as usize % 5) {{ {} }}", self.uses(&x, true)),
            4 => {
                let others = if self.charges { "b.iter().inspect(|_| read())" } else { "b" };
                format!(
                    "for (x, &y) in {slice}.iter_mut().zip({others}) {{ i ^= y; {} }}",
                    self.uses(&x, true)
                )
            }
            5 => format!(
                "for c in {slice}.chunks_mut(2){step} {{ {} }}",
                self.uses(&format!("c[0]{field}"), true)
            ),
            6 => {
                let uses =
                    [format!("low[0]{field}"), format!("high[1]{field}")].map(|it| self.uses(&it, true));
                format!("{{ let (low, high) = {slice}.split_at_mut(1); {} }}", uses.concat())
            }
            7 => {
                let places = [x.clone(), format!("rest[1]{field}"), format!("all[2]{field}")];
                let [first, rest, all] = places.map(|place| self.uses(&place, true));
                let guard = format!("({{ {read} {x} }}) % 2 == 1 && ({{ {read} rest[0]{field} }}) > 1");
                format!(
                    "match &mut {slice}[..] {{ [] => {{}} [x, rest @ ..] if {guard} => {{ {first} {rest} }} all => {{ {all} }} }}"
                )
            }
            8 => {
                let [before, after] = [false, true].map(|may_leave| self.uses(&x, may_leave));
                format!("if let [_, x, ..] = &mut {slice}[..] && {{ {before} i % 3 > 0 }} {{ {after} }}")
            }
            9 => format!("{{ let [.., X] = &mut a{part}[..] else {{ break }}; {} }}", self.uses("*X", true)),
            10 => {
                let uses = ["*id", "cells[1]"].map(|place| self.uses(place, false)).concat();
                match self.rng.bool() {
                    true => format!("for Row {{ id, cells }} in r{part}.iter_mut(){step} {{ {uses} }}"),
                    false => {
                        format!("r{part}.iter_mut(){step}.for_each(|Row {{ id, cells }}| {{ {uses} }});")
                    }
                }
            }
            11 => format!(
                "i ^= r{part}.iter(){step}.filter(|x| {{ {read} x.id % 2 == 0 }}).map(|x| {{ {read} x.cells[at(round)] % 4 }}).sum::<u64>();"
            ),
            12 => {
                let uses = self.uses(&format!("{slice}[k]{field}"), false);
                format!("{{ let mut change = |k: usize| {{ {uses} }}; change(1); change(0); }}")
            }
            13 | 14 => {
                let (uses, place) = (self.uses("*slot", false), format!("{slice}[1]{field}"));
                let call = match self.rng.bool() {
                    true => format!("helper(&mut {place}, b, i, round);"),
                    false => {
                        format!("for x in {slice}.iter_mut(){step} {{ helper(&mut {x}, b, i, round); }}")
                    }
                };
                let name = format!("helper{}", self.rng.u32(..));
                format!(
                    "fn {name}(slot: &mut u64, b: &[u64], mut i: u64, round: u64) {{ {uses} }} {}",
                    call.replace("helper", &name)
                )
            }
            15 => {
                let (uses, name) = (self.uses("row[2]", false), format!("helper{}", self.rng.u32(..)));
                format!(
                    "fn {name}(row: &mut [u64], b: &[u64], mut i: u64, round: u64) {{ {uses} }} {name}(&mut r[at(i)].cells, b, i, round);"
                )
            }
            16 => {
                let charges = self.charge(".inspect(|&changed| { read(); if changed { wrote(); } })");
                format!(
                    "i += a{part}.iter_mut(){step}.map(make_even){charges}.filter(|&changed| changed).count() as u64;"
                )
            }
            _ => self.uses(&format!("{slice}[1]{field}"), true),
        }
    }

    /// A few statements on `place`.
    fn uses(&mut self, place: &str, may_leave: bool) -> String {
        let (read, wrote) = (self.charge("read();"), self.charge("wrote();"));
        let mut statements = String::new();
        for _ in 0..self.rng.u8(1..3) {
            let number = self.number(may_leave);
            statements += &match self.rng.u8(..7) {
                0 => format!("{place} = {number}; {wrote}"),
                1 => format!("{place} ^= {number}; {read} {wrote}"),
                2 => format!("{read} if {place} % 2 == 1 {{ {place} = {number}; {wrote} }}"),
                3 => format!("{read} i = ({place}).wrapping_add(i) % 7;"),
                4 => format!("{read} {wrote} i += std::mem::replace(&mut {place}, round) % 5;"),
                5 => format!("{read} {wrote} {place} += Fuse;"),
                _ => format!("{read} if make_even(&mut {place}) {{ {wrote} }}"),
            };
        }
        statements
    }

    fn number(&mut self, may_leave: bool) -> String {
        match self.rng.u8(..if may_leave { 7 } else { 5 }) {
            0 => "i".into(),
            1 => "note(round)".into(),
            2 => "({ let old = i; note(old + 1) })".into(),
            3 => format!("({{ {} b[at(i)] }})", self.charge("read();")),
            4 => "(if leaves() { fail() } else { 3 })".into(),
            5 => "or_none(i)?".into(),
            _ => format!("(if leaves() {{ {} }} else {{ 3 }})", self.pick(&["continue", "break"])),
        }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn charge(&self, call: &'static str) -> &'static str {
        if self.charges { call } else { "" }
    }
}
