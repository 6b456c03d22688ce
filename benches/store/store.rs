//! A store against two databases: `cargo run --release --manifest-path benches/store/Cargo.toml -- [UPDATES]`.
//!
//! Each starts with a map of 100,000 `u64` pairs, and makes as many random updates in durable commits of
//! several sizes. The bytes are those that Linux counts, closing the file included.

use std::{error::Error, path::Path, time::Instant};

use aram::{collections::OrderedMap, prelude::*, store::Store};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use redb::{ReadableDatabase, ReadableTable};

const KEYS: u64 = 100_000;

type Batches<'a> = std::slice::Chunks<'a, (u64, u64)>;
/// Opens or creates the file, commits each batch, and returns a digest of the map.
type Contender = fn(&Path, Batches) -> Result<u64, Box<dyn Error>>;

fn digest(pairs: impl Iterator<Item = (u64, u64)>) -> u64 {
    pairs.fold(0, |digest, (key, value)| (digest ^ key).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ value)
}

fn ours(path: &Path, batches: Batches) -> Result<u64, Box<dyn Error>> {
    let is_new = !path.exists();
    let store =
        if is_new { Store::create(Ram::default(), path)? } else { Store::open(Ram::default(), path)? };
    let mut map = if is_new { store.add("map", OrderedMap::new(&store)?)? } else { store.get("map")? };
    for batch in batches {
        batch.iter().try_for_each(|&(key, value)| map.insert(key, value).map(drop))?;
        store.commit(&[&map])?;
    }
    Ok(digest(map.iter()))
}

fn redb(path: &Path, batches: Batches) -> Result<u64, Box<dyn Error>> {
    const MAP: redb::TableDefinition<u64, u64> = redb::TableDefinition::new("map");
    let database = redb::Database::create(path)?;
    for batch in batches {
        let transaction = database.begin_write()?;
        let mut map = transaction.open_table(MAP)?;
        batch.iter().try_for_each(|(key, value)| map.insert(key, value).map(drop))?;
        drop(map);
        transaction.commit()?;
    }
    let map = database.begin_read()?.open_table(MAP)?;
    Ok(digest(map.iter()?.map(Result::unwrap).map(|(key, value)| (key.value(), value.value()))))
}

/// In WAL mode, which writes less than the default journal, with a sync for each commit.
fn sqlite(path: &Path, batches: Batches) -> Result<u64, Box<dyn Error>> {
    let mut database = rusqlite::Connection::open(path)?;
    database.execute_batch(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA cache_size = -65536;
         CREATE TABLE IF NOT EXISTS map (key INTEGER PRIMARY KEY, value INTEGER)",
    )?;
    for batch in batches {
        let transaction = database.transaction()?;
        for &(key, value) in batch {
            let mut upsert = transaction
                .prepare_cached("INSERT INTO map VALUES (?1, ?2) ON CONFLICT DO UPDATE SET value = ?2")?;
            upsert.execute([key as i64, value as i64])?;
        }
        transaction.commit()?;
    }
    let mut rows = database.prepare("SELECT key, value FROM map ORDER BY key")?;
    let pairs = rows.query_map([], |row| Ok((row.get::<_, i64>(0)? as u64, row.get::<_, i64>(1)? as u64)))?;
    Ok(digest(pairs.map(Result::unwrap)))
}

fn main() -> Result<(), Box<dyn Error>> {
    let count = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(100_000);
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let initial: Vec<_> = (0..KEYS).map(|key| (2 * key, rng.random())).collect();
    // At first, half of them change a value and half insert a key.
    let updates: Vec<_> = (0..count).map(|_| (rng.random_range(0..2 * KEYS), rng.random())).collect();
    let written = || Mmap::device_write_bytes().ok_or("the system does not count written bytes");
    println!("| Updates a commit | Store | MB written | Seconds |\n|--:|---|--:|--:|");
    for size in [1, 100, 10_000] {
        let mut digests = Vec::new();
        for (name, run) in [("aram", ours as Contender), ("redb", redb), ("SQLite", sqlite)] {
            let directory = tempfile::tempdir_in(env!("CARGO_MANIFEST_DIR"))?;
            let path = directory.path().join("map");
            run(&path, initial.chunks(initial.len()))?;
            let (before, start) = (written()?, Instant::now());
            digests.push(run(&path, updates.chunks(size))?);
            let (megabytes, seconds) = ((written()? - before) as f64 / 1e6, start.elapsed().as_secs_f64());
            println!("| {size} | {name} | {megabytes:.1} | {seconds:.2} |");
        }
        assert!(digests.iter().all(|digest| *digest == digests[0]), "the maps differ");
    }
    Ok(())
}
