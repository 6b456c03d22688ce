//! What the problems of order share: a column of numbers, as `u64` keys that sort as they do.

use anyhow::{Result, bail};
use aram::{Array, Memory};
use rand::RngExt;
use serde_json::{Value, json};

use crate::{
    generate::{Rng, Spec},
    input::{
        Number, ReadOptions,
        numbers::{self, NumberType, Numbers},
    },
    problem::Input,
    request::Request,
    storage::Staged,
};

const GENERATORS: &[&str] =
    &["random:N", "sorted:N", "reversed:N", "equal:N", "organ-pipe:N", "sawtooth:N", "zipf:N"];

const SIGN: u64 = 1 << 63;

/// Reals take the order of `f64::total_cmp`.
pub struct Keys(Numbers);

impl Input for Keys {
    const GENERATORS: &[&str] = GENERATORS;

    fn load(request: &Request) -> Result<Self> {
        match &request.spec {
            Some(spec) => generate(spec, &mut request.rng(), &request.read),
            None => numbers::read(&mut request.lines()?, &request.read),
        }
        .map(Self)
    }

    fn describe(&self) -> Value {
        json!({ "n": self.len() })
    }
}

impl Keys {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn place<M: Memory>(&self, memory: &M) -> Result<Array<u64, M>> {
        let mut keys = memory.zeroed(self.len())?.named("input");
        for (index, bits) in self.0.bits().items().iter().enumerate() {
            let key = match self.0.number_type() {
                NumberType::U64 => bits,
                NumberType::F64 if bits & SIGN != 0 => !bits,
                NumberType::I64 | NumberType::F64 => bits ^ SIGN,
            };
            keys.set(index, key);
        }
        Ok(keys)
    }

    /// The number that `key` stands for.
    pub fn number(&self, key: u64) -> Number {
        match self.0.number_type() {
            NumberType::U64 => Number::Integer(key.into()),
            NumberType::I64 => Number::Integer((key ^ SIGN).cast_signed().into()),
            NumberType::F64 => Number::Real(f64::from_bits(if key & SIGN == 0 { !key } else { key ^ SIGN })),
        }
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
