//! The path to the vertex of `--target`.
//!
//! It is found from the distances after the measured run, so every algorithm gives the same one, at no cost in its counts.

use super::graphs::Rooted;
use super::prelude::*;

/// A graph with a vertex to start from, and perhaps one to go to.
pub struct Route {
    pub graph: Rooted,
    target: Option<usize>,
}

impl Input for Route {
    const GENERATORS: &[&str] = Rooted::GENERATORS;

    fn load(request: &Request) -> Result<Self> {
        let graph = Rooted::load(request)?;
        request.read.findings.applies(&["--target"]);
        let target = request.target.as_ref().map(|label| graph.arcs.labels.vertex(label)).transpose()?;
        Ok(Self { graph, target })
    }

    fn describe(&self) -> Value {
        self.graph.describe()
    }
}

impl Route {
    /// Adds the target's `distance` and its path to `answer`. Both are null if it is not reached.
    pub fn add_to<W: Weight, D: Weight>(
        &self,
        answer: &mut Value,
        graph: &Graph<W, Dynamic>,
        distance: &dyn Fn(usize) -> Option<D>,
        length: fn(W) -> D,
    ) -> Result<()> {
        let (Rooted { arcs, source }, Some(target)) = (&self.graph, self.target) else { return Ok(()) };
        (answer["target_distance"], answer["path"]) = (Value::Null, Value::Null);
        let Some(total) = distance(target) else { return Ok(()) };
        // A breadth-first search over the arcs of shortest paths, which cycles of length zero cannot lead astray.
        // A parent is stored as one more than it is.
        let array = || graph.memory().zeroed::<u32>(graph.vertex_count());
        let (mut parents, mut queue, mut queued) = (array()?, array()?, 1);
        queue.set(0, *source as u32);
        let mut next = 0;
        while let Some(tail) = queue.get(next).filter(|_| next < queued && parents.get(target) == Some(0)) {
            let tail = tail as usize;
            next += 1;
            for (head, weight) in graph.arcs_from(tail) {
                let is_shortest =
                    distance(tail).and_then(|start| start.checked_sum(length(weight))) == distance(head);
                if is_shortest && head != *source && parents.get(head) == Some(0) {
                    parents.set(head, tail as u32 + 1);
                    queue.set(queued, head as u32);
                    queued += 1;
                }
            }
        }
        let parent = |&vertex: &usize| Some(parents.get(vertex)?.checked_sub(1)? as usize);
        let mut path: Vec<_> =
            std::iter::successors(Some(target), parent).map(|vertex| arcs.labels.of(vertex)).collect();
        path.reverse();
        (answer["target_distance"], answer["path"]) =
            (serde_json::from_str(&format!("{total:?}"))?, json!(path));
        Ok(())
    }
}
