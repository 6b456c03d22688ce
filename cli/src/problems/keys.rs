//! What the problems of order share: a column of numbers, as `u64` keys that sort as they do.

use aram::Lent;

use super::prelude::*;
use crate::input::{Number, ReadOptions};

const GENERATORS: &[&str] =
    &["random:N", "sorted:N", "reversed:N", "equal:N", "organ-pipe:N", "sawtooth:N", "zipf:N"];

const SIGN: u64 = 1 << 63;

/// Reals take the order of `f64::total_cmp`.
pub struct Keys {
    keys: Staged<u64>,
    number_type: NumberType,
    /// Whether some number is negative. If none is, their bits sort as they do.
    is_encoded: bool,
}

impl Input for Keys {
    const GENERATORS: &[&str] = GENERATORS;

    fn load(request: &Request) -> Result<Self> {
        let numbers = match &request.spec {
            Some(spec) => generate(spec, &mut request.rng(), &request.read)?,
            None => request.numbers()?,
        };
        let (number_type, mut keys) = (numbers.number_type(), numbers.into_bits());
        let is_encoded = number_type != NumberType::U64 && keys.items().iter().any(|bits| bits & SIGN != 0);
        if is_encoded {
            let is_negative_real = |bits| number_type == NumberType::F64 && bits & SIGN != 0;
            keys.map(|bits| if is_negative_real(bits) { !bits } else { bits ^ SIGN })?;
        }
        Ok(Self { keys, number_type, is_encoded })
    }

    fn describe(&self) -> Value {
        json!({ "n": self.len() })
    }
}

impl Keys {
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn place<M: Memory>(&self, memory: &M) -> Lent<'_, u64, M> {
        self.keys.place(memory, "input")
    }

    /// The number that `key` stands for.
    pub fn number(&self, key: u64) -> Number {
        let flipped = if self.number_type == NumberType::F64 && key & SIGN == 0 { !0 } else { SIGN };
        self.number_type.number(if self.is_encoded { key ^ flipped } else { key })
    }

    pub fn json(&self, key: Option<u64>) -> Value {
        key.map_or(Value::Null, |key| self.number(key).json())
    }
}

fn generate(spec: &Spec, rng: &mut Rng, options: &ReadOptions) -> Result<Numbers> {
    let (name, &[len]) = spec.parts() else { bail!(spec.unknown(GENERATORS)) };
    let n = options.admit(len, "numbers")? as u64;
    let key: fn(u64, u64, &mut Rng) -> u64 = match name {
        "random" => |_, _, rng| rng.random(),
        "sorted" => |index, _, _| index,
        "reversed" => |index, n, _| n - 1 - index,
        "equal" => |_, _, _| 0,
        "organ-pipe" => |index, n, _| index.min(n - 1 - index),
        "sawtooth" => |index, n, _| index % n.isqrt(),
        // Key k comes with a chance in proportion to about 1/k.
        "zipf" => |_, n, rng| (n as f64).powf(rng.random()) as u64,
        _ => bail!(spec.unknown(GENERATORS)),
    };
    let bits = Staged::from_fn(&options.storage, len, |index| key(index as u64, n, rng))?;
    Ok(Numbers::from_bits(NumberType::U64, bits))
}
