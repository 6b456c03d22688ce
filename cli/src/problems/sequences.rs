//! What the problems on two sequences share: their input, and the forms of an alignment.

use aram::edit_distance::{Alignment, Cost, Edit};

use super::prelude::*;
use crate::input::sequences::{self, Letters};
use crate::records::Records;

pub const GENERATORS: &[&str] = &["random:N[,SECOND_N]", "mutated:N[,PERCENT]"];
pub const ALIGNMENT: (&str, &str) =
    ("alignment", "script, cigar or common: find the alignment too, and give it this form in --output");

pub struct Pair([Letters; 2]);

impl Pair {
    pub fn load(request: &Request) -> Result<Self> {
        Ok(Self(match &request.spec {
            Some(spec) => generate(spec, request)?,
            None => sequences::read_pair(&request.files, &request.read)?,
        }))
    }

    pub fn lengths(&self) -> [usize; 2] {
        self.0.each_ref().map(Letters::len)
    }

    pub fn describe(&self) -> Value {
        let [a, b] = self.lengths();
        json!({"n": a.max(b), "length_a": a, "length_b": b})
    }

    /// Whether every letter fits a byte.
    pub fn is_narrow(&self) -> bool {
        self.0.iter().all(|letters| letters.items().iter().all(|letter| letter <= u8::MAX.into()))
    }

    /// Copies both sequences to `memory`, with each code point as a `letter`.
    pub fn place<T: Element, M: Memory>(&self, memory: &M, letter: fn(u32) -> T) -> Result<[Array<T, M>; 2]> {
        let place = |letters: &Letters, name| {
            memory
                .array_from_fn(letters.len(), |index| letter(letters.get(index)))
                .map(|array| array.named(name))
        };
        Ok([place(&self.0[0], "first sequence")?, place(&self.0[1], "second sequence")?])
    }

    pub fn write(
        &self,
        records: &mut Records,
        alignment: &Alignment<impl Cost, impl Memory>,
        form: Form,
    ) -> Result<()> {
        if form == Form::Cigar {
            return records.write(&[&alignment.cigar()]);
        }
        let (mut i, mut j, mut common) = (0, 0, String::new());
        for (edit, len) in alignment.runs() {
            let (name, letters, start) = match edit {
                Edit::Keep => ("keep", &self.0[0], i),
                Edit::Delete => ("delete", &self.0[0], i),
                Edit::Substitute => ("substitute", &self.0[1], j),
                Edit::Insert => ("insert", &self.0[1], j),
            };
            let text = (start..start + len).filter_map(|index| char::from_u32(letters.get(index)));
            if form == Form::Script {
                records.write(&[&name, &i, &j, &len, &text.collect::<String>()])?;
            } else if edit == Edit::Keep {
                common.extend(text);
            }
            i += if edit == Edit::Insert { 0 } else { len };
            j += if edit == Edit::Delete { 0 } else { len };
        }
        if form == Form::Common { records.write(&[&common]) } else { Ok(()) }
    }
}

/// How `--output` shows an alignment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// A record for each run: the edit, its offsets in both sequences, its length and its letters.
    Script,
    Cigar,
    /// The letters that are kept.
    Common,
}

impl Form {
    pub fn columns(self) -> &'static [&'static str] {
        match self {
            Self::Script => &["edit", "i", "j", "length", "text"],
            Self::Cigar => &["cigar"],
            Self::Common => &["common"],
        }
    }
}

impl std::str::FromStr for Form {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            "script" => Ok(Self::Script),
            "cigar" => Ok(Self::Cigar),
            "common" => Ok(Self::Common),
            _ => Err("expected script, cigar or common"),
        }
    }
}

/// DNA: two unrelated sequences, or one and a copy with some letters edited, 20 in 100 unless told.
fn generate(spec: &Spec, request: &Request) -> Result<[Letters; 2]> {
    let (mut rng, storage) = (request.rng(), &request.read.storage);
    let base = |rng: &mut Rng| u32::from(b"ACGT"[rng.random_range(0..4)]);
    let mut random = |len| Staged::from_fn(storage, len, |_| base(&mut rng));
    let (original, percent) = match spec.parts() {
        ("random", &[len]) => return Ok([random(len)?, random(len)?]),
        ("random", &[first, second]) => return Ok([random(first)?, random(second)?]),
        ("mutated", &[len]) => (random(len)?, 20),
        ("mutated", &[len, percent @ 0..=100]) => (random(len)?, percent),
        _ => bail!(spec.unknown(GENERATORS)),
    };
    let mut copy = Staged::new(storage)?;
    for letter in original.items() {
        match (rng.random_range(0..100) < percent).then(|| rng.random_range(0..8)) {
            None => copy.push(letter)?,
            Some(0) => {}
            Some(1) => [letter, base(&mut rng)].into_iter().try_for_each(|letter| copy.push(letter))?,
            Some(_) => copy.push(base(&mut rng))?,
        }
    }
    Ok([original, copy])
}
