//! Bodies for `#[aram(slices)]`, which reach elements by references, iterators and pieces.
//!
//! The model charges a read where a `&T` is made or a `&mut T` is read, and a write for each store.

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
        match self.rng.u8(..8) {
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
            _ => self.uses(&format!("{slice}[1]{field}"), true),
        }
    }

    /// A few statements on `place`.
    fn uses(&mut self, place: &str, may_leave: bool) -> String {
        let (read, wrote) = (self.charge("read();"), self.charge("wrote();"));
        let mut statements = String::new();
        for _ in 0..self.rng.u8(1..3) {
            let number = self.number(may_leave);
            statements += &match self.rng.u8(..6) {
                0 => format!("{place} = {number}; {wrote}"),
                1 => format!("{place} ^= {number}; {read} {wrote}"),
                2 => format!("{read} if {place} % 2 == 1 {{ {place} = {number}; {wrote} }}"),
                3 => format!("{read} i = ({place}).wrapping_add(i) % 7;"),
                4 => format!("{read} {wrote} i += std::mem::replace(&mut {place}, round) % 5;"),
                _ => format!("{read} if make_even(&mut {place}) {{ {wrote} }}"),
            };
        }
        statements
    }

    fn number(&mut self, may_leave: bool) -> String {
        match self.rng.u8(..if may_leave { 6 } else { 4 }) {
            0 => "i".into(),
            1 => "note(round)".into(),
            2 => "({ let old = i; note(old + 1) })".into(),
            3 => format!("({{ {} b[at(i)] }})", self.charge("read();")),
            4 => "or_none(i)?".into(),
            _ => format!("(if leaves() {{ {} }} else {{ 3 }})", self.pick(&["continue", "break", "fail()"])),
        }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn charge(&self, call: &'static str) -> &'static str {
        if self.charges { call } else { "" }
    }
}
