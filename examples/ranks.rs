//! The finished program of the tutorial, which shows it a piece at a time.

use aram::{Error, pages::Scatter, prelude::*};

fn invert_by_pages<B: Memory>(order: &Slice<u32, B>, ranks: &mut Slice<u32, B>) -> Result<(), Error> {
    let mut stores = Scatter::new(order.memory(), ranks.len(), order.len())?;
    for (rank, runner) in order.iter().enumerate() {
        stores.push(runner as usize, rank as u32)?;
    }
    stores.write_to(ranks, 0) // a position that got no store is set to 0
}

/// The order of the runners, and room for their ranks.
fn arrays<B: Memory>(memory: &B) -> Result<[Array<u32, B>; 2], Error> {
    let order = memory.array_from_fn(100_000, |i| (i * 7919 % 100_000) as u32)?;
    Ok([order, memory.zeroed(100_000)?])
}

#[aram(slices)]
fn invert(order: &[u32], ranks: &mut [u32]) {
    for (rank, &runner) in order.iter().enumerate() {
        ranks[runner as usize] = rank as u32;
    }
}

fn main() -> Result<(), Error> {
    let results = aram::compare::Comparison::new("Inverting")
        .add("original", |trial| {
            let [order, mut ranks] = arrays(trial.memory())?;
            trial.measure(|| invert(&order, &mut ranks));
            Ok(ranks.to_vec())
        })
        .add("by pages", |trial| {
            let [order, mut ranks] = arrays(trial.memory())?;
            trial.measure(|| invert_by_pages(&order, &mut ranks))?;
            Ok(ranks.to_vec())
        })
        .run(Model::new(8192, 10)?.with_page_bytes(4096)?)?;
    println!("{results}");
    Ok(())
}

#[test]
fn writes_few_pages() -> Result<(), Error> {
    let model = Model::new(8192, 10)?.with_page_bytes(4096)?;
    let memory = Profiling::new(Paged::new(Ram::new(model)));
    let [order, mut ranks] = arrays(&memory)?;
    let budget = aram::testing::Budget::new().page_writes(300);
    budget.assert(&memory, || invert_by_pages(&order, &mut ranks))
}

#[test]
fn runs_on_files() -> Result<(), Error> {
    let memory = Mmap::with_ram(std::env::temp_dir(), 64 << 10)?;
    let [order, mut ranks] = arrays(&memory)?;
    invert_by_pages(&order, &mut ranks)?;
    assert_eq!(ranks[7919], 1);
    Ok(())
}

#[test]
fn the_tutorial_shows_this_program() -> Result<(), Error> {
    let pieces: Vec<_> = include_str!("../docs/tutorial.md").split("```rust,ignore\n").skip(1).collect();
    assert_eq!(pieces.len(), 4);
    for (piece, _) in pieces.iter().filter_map(|piece| piece.split_once("```")) {
        assert!(include_str!("ranks.rs").contains(piece), "{piece}");
    }
    main()
}
