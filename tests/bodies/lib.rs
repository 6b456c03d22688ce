//! Seeded function bodies for `tests/macros/differential.rs`, which defines the names they use.
//!
//! `ARAM_BODIES=FIRST..END` at compile time chooses other seeds.

mod slices;

use fastrand::Rng;
use proc_macro::TokenStream;

/// Expands to `body!(name [containers] { as a user writes it } { with the model's charges spelled out });` for each seed.
#[proc_macro]
pub fn generated_bodies(_: TokenStream) -> TokenStream {
    let bodies = seeds().map(|seed| {
        let [written, modelled] = [false, true].map(|charges| {
            Generator { rng: Rng::with_seed(seed), charges, notes: 0, busy: Vec::new() }.body()
        });
        format!("body!(seed_{seed} [a g r w t v s l] {{ {written} }} {{ {modelled} }});")
    });
    bodies.collect::<String>().parse().expect("the bodies are Rust")
}

/// Like `generated_bodies`, for `tests/macros/slice_differential.rs` and `#[aram(slices)]`.
#[proc_macro]
pub fn generated_slice_bodies(_: TokenStream) -> TokenStream {
    let bodies = seeds().map(|seed| {
        let [written, modelled] = [false, true].map(|charges| slices::body(seed, charges));
        format!("body!(seed_{seed} [a b r] {{ {written} }} {{ {modelled} }});")
    });
    bodies.collect::<String>().parse().expect("the bodies are Rust")
}

fn seeds() -> std::ops::Range<u64> {
    let (first, end) =
        option_env!("ARAM_BODIES").unwrap_or("0..24").split_once("..").expect("a range of seeds");
    first.parse().expect("a seed")..end.parse().expect("a seed")
}

#[derive(Clone, Copy, PartialEq)]
enum Holds {
    Primitive,
    /// A newtype whose `+=` is a method that takes a value which is not `Copy`.
    Tally,
    Generic,
    Text,
}

/// Each kind of place, with `#` for an index, and whether it is in an array.
const PLACES: &[(&str, Holds, bool)] = &[
    ("a[#]", Holds::Primitive, true),
    ("a[1..][#]", Holds::Primitive, true),
    ("g[#][#]", Holds::Primitive, true),
    ("r[#].id", Holds::Primitive, true),
    ("r[#].cells[#]", Holds::Primitive, true),
    ("r[#].tallies[#]", Holds::Tally, true),
    ("w[#]", Holds::Tally, true),
    ("t[#]", Holds::Generic, true),
    ("v[#][#][#]", Holds::Primitive, true),
    ("s[#]", Holds::Text, false),
    ("l[#][#].0", Holds::Primitive, false),
    ("l[#][#].1", Holds::Tally, false),
];

struct Generator {
    rng: Rng,
    charges: bool,
    notes: usize,
    /// The containers being indexed, and whether Rust then lets an operand read them, and write them.
    busy: Vec<(char, bool, bool)>,
}

impl Generator {
    fn body(&mut self) -> String {
        let statements: String = (0..4).map(|_| self.statement(2)).collect();
        format!("let mut i = 0u64; for round in 0..3u64 {{ i += round; {statements} }} Some(i)")
    }

    fn statement(&mut self, depth: u32) -> String {
        let Some((pattern, holds, counted)) = self.choose(true) else { return String::new() };
        let (name, is_slice) = (name_of(pattern), counted);
        let write = self.charge("wrote();", counted);
        match self.rng.u8(..5) {
            0 | 1 => {
                let value = self.value(holds, depth);
                self.busy.push((name, is_slice, pattern == "a[#]"));
                let place = self.place(pattern, depth, false);
                self.busy.pop();
                format!("{place} = {value}; {write}")
            }
            2 | 3 => {
                // A primitive's value comes before its place, and any other after it.
                let value_first = holds == Holds::Primitive;
                self.busy.push((name, is_slice, pattern == "a[#]"));
                let place = self.place(pattern, depth, counted && !value_first);
                let number = self.number(depth);
                self.busy.pop();
                let read = self.charge("read();", counted && value_first);
                match holds {
                    Holds::Primitive => format!("{place} ^= {number}; {read} {write}"),
                    Holds::Tally => format!("{place} += Token({number}); {write}"),
                    Holds::Generic => format!("{place} ^= T::from({number}); {write}"),
                    Holds::Text => format!("{place} += &Token({number}).text();"),
                }
            }
            _ => {
                let values = format!("({}, Token(0), [{}])", self.value(holds, depth), self.number(depth));
                self.busy.push((name, is_slice, false));
                let place = self.place(pattern, depth, false);
                self.busy.pop();
                format!("({place}, _, [i]) = {values}; {write}")
            }
        }
    }

    fn choose(&mut self, writes: bool) -> Option<(&'static str, Holds, bool)> {
        let is_free = |pattern: &str| {
            self.busy.iter().all(|&(name, may_read, may_write)| {
                name != name_of(pattern) || if writes { may_write } else { may_read }
            })
        };
        let free: Vec<_> = PLACES.iter().copied().filter(|(pattern, ..)| is_free(pattern)).collect();
        self.rng.choice(free)
    }

    /// If it `reads`, the model charges for that once the last index is known.
    fn place(&mut self, pattern: &str, depth: u32, reads: bool) -> String {
        let pieces: Vec<_> = pattern.split('#').collect();
        let mut place = pieces[0].to_owned();
        for (level, piece) in pieces.iter().enumerate().skip(1) {
            let function = if reads && self.charges && level + 1 == pieces.len() { "read_at" } else { "at" };
            place += &format!("{function}({}){piece}", self.number(depth));
        }
        place
    }

    fn value(&mut self, holds: Holds, depth: u32) -> String {
        let number = self.number(depth);
        match holds {
            Holds::Primitive => number,
            Holds::Tally => format!("Tally({number})"),
            Holds::Generic => format!("T::from({number})"),
            Holds::Text => format!("Token({number}).text()"),
        }
    }

    /// A `u64` that is small.
    fn number(&mut self, depth: u32) -> String {
        self.notes += 1;
        let note = self.notes;
        let Some(depth) = depth.checked_sub(1) else {
            let leaves = ["i".into(), "round".into(), format!("note({note})"), "({ i += 1; i })".into()];
            return self.rng.choice(leaves).expect("there are leaves");
        };
        match self.rng.u8(..12) {
            0..5 => {
                let Some((pattern, holds, counted)) = self.choose(false) else { return "round".into() };
                self.busy.push((name_of(pattern), true, false));
                let place = self.place(pattern, depth, counted);
                self.busy.pop();
                match holds {
                    Holds::Primitive => place,
                    Holds::Tally => format!("{place}.0"),
                    Holds::Generic => format!("Into::<u64>::into({place})"),
                    Holds::Text => format!("({place}.len() as u64)"),
                }
            }
            5 | 6 => format!("Token({note}).pass({})", self.number(depth)),
            7 => format!("({{ {} note({note}) }})", self.statement(depth)),
            8 => format!("({} ^ {})", self.number(depth), self.number(depth)),
            9 => {
                let exit =
                    self.rng.choice(["continue", "break", "return None", "fail()"]).expect("there are exits");
                format!("(if leaves() {{ {exit} }} else {{ {} }})", self.number(depth))
            }
            10 => format!("or_none({})?", self.number(depth)),
            _ => format!("or_return!(note({note}))"),
        }
    }

    fn charge(&self, call: &'static str, counted: bool) -> &'static str {
        if self.charges && counted { call } else { "" }
    }
}

fn name_of(pattern: &str) -> char {
    pattern.chars().next().expect("a place has a name")
}

/// Changes each `usize` to a reference, after any derive above it has seen the struct.
#[proc_macro_attribute]
pub fn pointer_field(_: TokenStream, item: TokenStream) -> TokenStream {
    item.to_string().replace("usize", "&'static u8").parse().expect("it is still a struct")
}
