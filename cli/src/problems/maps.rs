//! What the problems of collections share. A map gets three loads in turn: map each key to its position,
//! look each up, and remove every second one.

use aram::collections::Structure;

use super::keys::Keys;
use super::prelude::*;

/// The structure of this name, or `chosen` for `auto`.
pub fn resolve(name: &str, chosen: Structure) -> Structure {
    let all = [Structure::Textbook, Structure::Tree, Structure::Buffered];
    all.into_iter().find(|structure| structure.name() == name).unwrap_or(chosen)
}

pub trait Map {
    fn insert(&mut self, key: u64, value: u64) -> Result<(), Error>;
    fn get(&mut self, key: u64) -> Option<u64>;
    fn remove(&mut self, key: u64) -> Result<(), Error>;
    fn count(&mut self) -> usize;

    /// The entries, in ascending order.
    fn entries(&mut self) -> impl Iterator<Item = (u64, u64)>;

    /// Puts in large memory what is not yet there: the map is the result.
    fn flush(&mut self) -> Result<(), Error> {
        Ok(())
    }
}

/// Runs the three loads on the map that `new` makes.
pub fn exercise<T: Map>(keys: &Keys, run: &Run, new: impl FnOnce() -> Result<T, Error>) -> Result<Value> {
    let (memory, input) = (run.memory(), keys.place(run.memory()));
    let (mut map, distinct, position_sum) = run.measure(|| {
        let mut map = new()?;
        let distinct = memory.phase("insert", || {
            (0..).zip(&input).try_for_each(|(position, key)| map.insert(key, position)).map(|()| map.count())
        })?;
        let sum: u64 = memory.phase("look up", || input.iter().filter_map(|key| map.get(key)).sum());
        memory.phase("remove", || {
            input.iter().step_by(2).try_for_each(|key| map.remove(key)).and_then(|()| map.flush())
        })?;
        Ok::<_, Error>((map, distinct, sum))
    })?;
    run.output(&["key", "position"], |records| {
        map.entries().try_for_each(|(key, position)| records.write(&[&keys.number(key), &position]))
    })?;
    Ok(json!({ "distinct": distinct, "position_sum": position_sum, "remaining": map.count() }))
}
