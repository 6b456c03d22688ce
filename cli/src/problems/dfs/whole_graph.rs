//! What the problems share that search a whole graph and ignore its weights.

use std::marker::PhantomData;

use anyhow::Result;
use aram::{Memory, graph::Graph};
use serde_json::Value;

use crate::{
    input::graph::ArcList,
    problem::{About, Problem},
    problems::graphs,
    request::Request,
    run::{Run, Solution},
};

pub trait Question: 'static {
    const ABOUT: About;
    const IGNORES_DIRECTION: bool = false;

    /// As [`Problem::solve`], with the graph in place.
    fn solve<M: Memory>(
        graph: &Graph<u8, M>,
        arcs: &ArcList,
        algorithm: &str,
        run: &Run<M>,
    ) -> Result<Solution>;
}

/// The problem of answering `Q`.
pub struct WholeGraph<Q>(PhantomData<Q>);

impl<Q: Question> Problem for WholeGraph<Q> {
    const ABOUT: About = Q::ABOUT;

    type Input = ArcList;

    fn load(request: &Request) -> Result<ArcList> {
        if Q::IGNORES_DIRECTION { graphs::load_undirected(request) } else { request.graph() }
    }

    fn describe(arcs: &ArcList) -> Value {
        graphs::describe(arcs)
    }

    fn solve<M: Memory>(arcs: &ArcList, algorithm: &str, run: &Run<M>) -> Result<Solution> {
        Q::solve(&graphs::place_unweighted(arcs, run.memory())?, arcs, algorithm, run)
    }
}
