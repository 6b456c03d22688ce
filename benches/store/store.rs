//! A store against three databases: `cargo run --release --manifest-path benches/store/Cargo.toml`.
//!
//! Each starts with a map, and makes random updates in durable commits of several sizes. Each run is a process of its
//! own. The bytes are those that Linux counts, closing the file included, and the RAM is the most that was not
//! page cache after any commit.

use std::{cell::Cell, error::Error, path::Path, process::Command, time::Instant};

use aram::{collections::OrderedMap, prelude::*, store::Store};
use redb::{ReadableDatabase, ReadableTable};

/// The number of pairs, the bytes of one, and the updates in all and in a commit.
const CASES: [[u64; 4]; 6] = [
    [100_000, 16, 20_000, 1],
    [100_000, 16, 100_000, 100],
    [100_000, 16, 100_000, 10_000],
    [250_000, 128, 300_000, 10_000],
    [1_000_000, 128, 300_000, 100],
    [1_000_000, 128, 300_000, 10_000],
];
const NAMES: [&str; 4] = ["aram", "fjall", "redb", "SQLite"];

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Batches<'a, const N: usize> = &'a mut dyn Iterator<Item = Vec<(u64, [u8; N])>>;

fn digest(digest: u64, key: u64, value: &[u8]) -> u64 {
    value
        .iter()
        .fold(digest ^ key, |digest, &byte| digest.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ u64::from(byte))
}

/// Each contender opens or creates the file, commits each batch, and returns a digest of the map.
fn ours<const N: usize>(path: &Path, batches: Batches<N>) -> Result<u64> {
    let is_new = !path.exists();
    let store =
        if is_new { Store::create(Ram::default(), path)? } else { Store::open(Ram::default(), path)? };
    let mut map = if is_new { store.add("map", OrderedMap::new(&store)?)? } else { store.get("map")? };
    for batch in batches {
        batch.into_iter().try_for_each(|(key, value)| map.insert(key, value).map(drop))?;
        store.commit(&[&map])?;
    }
    Ok(map.iter().fold(0, |sum, (key, value)| digest(sum, key, &value)))
}

fn fjall<const N: usize>(path: &Path, batches: Batches<N>) -> Result<u64> {
    let database = fjall::Database::builder(path).open()?;
    let map = database.keyspace("map", fjall::KeyspaceCreateOptions::default)?;
    for batch in batches {
        let mut transaction = database.batch().durability(Some(fjall::PersistMode::SyncData));
        batch.iter().for_each(|(key, value)| transaction.insert(&map, key.to_be_bytes(), &value[..]));
        transaction.commit()?;
    }
    map.iter().try_fold(0, |sum, pair| {
        let (key, value) = pair.into_inner()?;
        Ok(digest(sum, u64::from_be_bytes(key[..].try_into()?), &value))
    })
}

fn redb<const N: usize>(path: &Path, batches: Batches<N>) -> Result<u64> {
    let definition = redb::TableDefinition::<u64, [u8; N]>::new("map");
    let database = redb::Database::create(path)?;
    for batch in batches {
        let transaction = database.begin_write()?;
        let mut map = transaction.open_table(definition)?;
        batch.iter().try_for_each(|(key, value)| map.insert(key, value).map(drop))?;
        drop(map);
        transaction.commit()?;
    }
    let map = database.begin_read()?.open_table(definition)?;
    Ok(map
        .iter()?
        .map(|pair| pair.unwrap())
        .fold(0, |sum, (key, value)| digest(sum, key.value(), &value.value())))
}

/// In WAL mode, which writes less than the default journal, with a sync for each commit.
fn sqlite<const N: usize>(path: &Path, batches: Batches<N>) -> Result<u64> {
    let mut database = rusqlite::Connection::open(path)?;
    database.execute_batch(
        "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA cache_size = -65536;
         CREATE TABLE IF NOT EXISTS map (key INTEGER PRIMARY KEY, value BLOB)",
    )?;
    for batch in batches {
        let transaction = database.transaction()?;
        for (key, value) in batch {
            let mut upsert = transaction
                .prepare_cached("INSERT INTO map VALUES (?1, ?2) ON CONFLICT DO UPDATE SET value = ?2")?;
            upsert.execute((key as i64, value))?;
        }
        transaction.commit()?;
    }
    let mut rows = database.prepare("SELECT key, value FROM map ORDER BY key")?;
    let pairs = rows.query_map([], |row| Ok((row.get::<_, i64>(0)? as u64, row.get::<_, [u8; N]>(1)?)))?;
    Ok(pairs.map(|pair| pair.unwrap()).fold(0, |sum, (key, value)| digest(sum, key, &value)))
}

fn own_mebibytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("RssAnon:"));
    line.and_then(|line| line.trim().trim_end_matches(" kB").parse::<u64>().ok()).unwrap_or(0) >> 10
}

/// Fills the map, or updates it and prints the digest and the figures. `N` is the size of a value.
fn run<const N: usize>(contender: usize, path: &Path, [pairs, _, updates, size]: [u64; 4]) -> Result<()> {
    use rand::{RngExt, SeedableRng};
    let (is_new, ram) = (!path.exists(), Cell::new(0));
    let mut rng = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(is_new.into());
    let (count, size) = if is_new { (pairs, pairs) } else { (updates, size) };
    let mut batches = (0..count / size).map(|batch| {
        ram.set(if batch % 16 == 0 || size > 100 { own_mebibytes().max(ram.get()) } else { ram.get() });
        // One update in ten inserts a key.
        let mut key = |i| {
            if is_new { 2 * i } else { 2 * rng.random_range(0..pairs) + u64::from(rng.random_ratio(1, 10)) }
        };
        let keys: Vec<u64> = (0..size).map(&mut key).collect();
        keys.into_iter().map(|key| (key, rng.random())).collect()
    });
    let written = || Mmap::device_write_bytes().ok_or("the system does not count written bytes");
    let (before, start) = (written()?, Instant::now());
    let digest = [ours::<N>, fjall, redb, sqlite][contender](path, &mut batches)?;
    let (megabytes, seconds) = ((written()? - before) as f64 / 1e6, start.elapsed().as_secs_f64());
    println!("{digest} {megabytes:.1} | {seconds:.2} | {}", ram.get());
    Ok(())
}

fn main() -> Result<()> {
    if let [_, case, contender, path] = &std::env::args().collect::<Vec<_>>()[..] {
        let case = CASES[case.parse::<usize>()?];
        return if case[1] == 16 { run::<8> } else { run::<120> }(contender.parse()?, path.as_ref(), case);
    }
    println!("| Pairs | Bytes each | Updates | A commit | Store | MB written | Seconds | MiB of RAM |");
    println!("|--:|--:|--:|--:|---|--:|--:|--:|");
    for (case, [pairs, bytes, updates, size]) in CASES.into_iter().enumerate() {
        let mut digests = Vec::new();
        for (contender, name) in NAMES.into_iter().enumerate() {
            let directory = tempfile::tempdir_in(env!("CARGO_MANIFEST_DIR"))?;
            let mut child = Command::new(std::env::current_exe()?);
            child.args([case.to_string(), contender.to_string()]).arg(directory.path().join("map"));
            let [_, updated] = [child.output()?, child.output()?];
            let text = String::from_utf8(updated.stdout)?;
            let (digest, figures) = text.trim().split_once(' ').ok_or(String::from_utf8(updated.stderr)?)?;
            println!("| {pairs} | {bytes} | {updates} | {size} | {name} | {figures} |");
            digests.push(digest.to_owned());
        }
        assert!(digests.iter().all(|digest| *digest == digests[0]), "the maps differ");
    }
    Ok(())
}
