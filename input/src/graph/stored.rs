//! A graph in a store: its arcs as the file listed them, its labels, and the forms that the problems run on.

use std::fmt::Display;
use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result, ensure};
use aram::graph::{Graph, Weight};
use aram::store::{Committable, Named, Snapshot, Store};
use aram::{Array, Element, Memory};

use super::{ArcList, Labels, Names};
use crate::numbers::{NumberType, Numbers};
use crate::storage::Storage;
use crate::{Direction, Format, Layout, ReadOptions};

/// Entry 0 is the number of vertices, 1 whether they have names, 2 whether the graph is undirected, and 3 the
/// position of its weights' type in `NUMBER_TYPES`.
const ABOUT: &str = "about";
const ENDS: &str = "ends";
const WEIGHTS: &str = "weights";
/// The labels, each ended by a zero byte, which no label holds.
const LABELS: &str = "labels";
const NUMBER_TYPES: [NumberType; 3] = [NumberType::I64, NumberType::U64, NumberType::F64];

/// The name of a built graph. What `weight` makes of the bits 1 tells its conversions apart.
fn name_of<W: Weight + Display>(undirected: bool, weight: &dyn Fn(u64) -> W) -> String {
    let mut layout = String::new();
    W::describe(&mut layout);
    let shifted = if layout == "u64" && weight(1).to_string() != "1" { ", shifted" } else { "" };
    format!("{} {layout}{shifted}", if undirected { "undirected" } else { "directed" })
}

impl ArcList {
    /// The graph that a store has ready for these weights, if there is one.
    pub fn prebuilt<W: Weight + Display, M: Memory>(
        &self,
        memory: &M,
        weight: &dyn Fn(u64) -> W,
    ) -> Result<Option<Graph<W, M>>> {
        let name = name_of(self.undirected, weight);
        let store =
            self.store.as_ref().filter(|store| store.list().iter().any(|listing| listing.name == name));
        Ok(store.map(|store| store.load(memory, &name)).transpose()?)
    }
}

/// Verifies the store at `path`, and reads its graph.
pub fn read(path: &Path, options: &ReadOptions) -> Result<ArcList> {
    let (store, file) = (Snapshot::open(path)?, path.display().to_string());
    // A wrong answer is worse than a pass over the file.
    store.verify()?;
    let about =
        store.load::<Array<u64, Storage>, _>(&options.storage, ABOUT).ok().map(|about| about.to_vec());
    let Some(&[vertices, is_named, undirected, number_type @ 0..3]) = about.as_deref() else {
        anyhow::bail!("{file}: this store holds no graph from `aram store graph`");
    };
    let (ends, bits) = (
        store.load::<Array<[u32; 2], _>, _>(&options.storage, ENDS)?,
        store.load::<Array<u64, _>, _>(&options.storage, WEIGHTS)?,
    );
    let mut labels = Labels::Numbered(options.admit(vertices as usize, "vertices")?);
    if is_named == 1 {
        let (text, mut names) =
            (store.load::<Array<u8, _>, _>(&options.storage, LABELS)?.to_vec(), Names::default());
        str::from_utf8(&text)?.split_terminator('\0').try_for_each(|label| names.number(label).map(drop))?;
        labels = Labels::Named(names);
    }
    ensure!(
        labels.len() as u64 == vertices && ends.len() == bits.len(),
        "{file}: the parts of its graph do not agree"
    );

    options.findings.applies(&["--directed", "--undirected"]);
    let direction = options.direction_given((undirected == 1).then_some(Direction::Undirected));
    options.findings.read_as(Layout { direction: Some(direction), ..Layout::new(&file, Format::Store) });
    let weights = Numbers::from_bits(NUMBER_TYPES[number_type as usize], bits.into());
    Ok(ArcList {
        labels,
        ends: ends.into(),
        weights,
        undirected: direction != Direction::Directed,
        store: Some(Rc::new(store)),
    })
}

/// A problem, as a name for the form of graph that it runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Form {
    /// With weights
    Sssp,
    /// Without weights; also for dfs, toposort, scc and components
    #[value(alias = "dfs", alias = "toposort", alias = "scc", alias = "components")]
    Bfs,
    /// Undirected, with weights
    Mst,
    /// Undirected, without weights
    Bcc,
}

/// Puts a graph into an empty store, one commit for each part, so that only one is in memory at a time.
pub struct Writer<'a> {
    /// The store to fill.
    pub store: &'a Store<Storage>,
    /// The graph.
    pub arcs: &'a ArcList,
    /// The forms to build ahead.
    pub forms: &'a [Form],
}

impl Writer<'_> {
    /// Writes every part, and verifies the store.
    pub fn write(&self) -> Result<()> {
        let Self { store, arcs, forms } = *self;
        let number_type = arcs.weights.number_type();
        let position =
            NUMBER_TYPES.iter().position(|&known| known == number_type).context("the type has a position")?;
        let is_named = matches!(arcs.labels, Labels::Named(_));
        self.keep_array(
            ABOUT,
            [arcs.labels.len() as u64, is_named.into(), arcs.undirected.into(), position as u64],
        )?;
        self.keep_array(ENDS, arcs.ends.items())?;
        self.keep_array(WEIGHTS, arcs.weights.bits().items())?;
        let labels = (0..arcs.labels.len()).filter(|_| is_named);
        self.keep_array(
            LABELS,
            labels.flat_map(|vertex| arcs.labels.of(vertex).into_owned().into_bytes().into_iter().chain([0])),
        )?;

        let heaviest = arcs.weights.bits().items().iter().max().unwrap_or(0);
        let is_negative = number_type == NumberType::I64 && heaviest.cast_signed() < 0;
        for &form in forms {
            // The weights are as the problem will ask for them.
            let undirected = arcs.undirected || matches!(form, Form::Mst | Form::Bcc);
            match form {
                Form::Bfs | Form::Bcc => self.keep_graph(undirected, &|_| 1u8),
                _ if number_type == NumberType::F64 => self.keep_graph(undirected, &f64::from_bits),
                Form::Sssp if is_negative => Ok(()),
                Form::Sssp if !arcs.has_short_paths() => self.keep_graph(undirected, &|bits| bits),
                Form::Mst if heaviest > u32::MAX.into() => {
                    self.keep_graph(true, &|bits| bits ^ u64::from(number_type == NumberType::I64) << 63)
                }
                Form::Sssp | Form::Mst => self.keep_graph(undirected, &|bits| bits as u32),
            }?;
        }
        Ok(store.verify()?)
    }

    fn keep_array<T: Element>(&self, name: &str, values: impl IntoIterator<Item = T>) -> Result<()> {
        self.keep(self.store.add(name, self.store.array_from_iter(values)?)?)
    }

    fn keep_graph<W: Weight + Display>(&self, undirected: bool, weight: &dyn Fn(u64) -> W) -> Result<()> {
        let name = name_of(undirected, weight);
        if self.store.list().iter().any(|listing| listing.name == name) {
            return Ok(());
        }
        match self.arcs.build(self.store, undirected, weight) {
            // The problem that needs these weights will say what is wrong with them.
            Err(aram::Error::InvalidWeight { .. }) => Ok(()),
            built => self.keep(self.store.add(&name, built?)?),
        }
    }

    fn keep<T>(&self, part: Named<T>) -> Result<()>
    where
        Named<T>: Committable<Store<Storage>>,
    {
        Ok(self.store.commit(&[&part])?)
    }
}
