//! The classical search, with its queue in large memory. Every improved key is written.

use num_traits::Zero;

use super::{Offer, Outcome, Queue, Tentative};
use crate::prelude::*;

pub(crate) fn queued<W: Weight, M: Memory, S: Tentative<W, M>>(
    graph: &Graph<W, M>,
    search: &mut S,
    mut queue: impl Queue<S::Key>,
) -> Result<()> {
    let offer = |search: &mut S, queue: &mut _, offer: Offer<S::Key>| match search.consider(offer) {
        Outcome::Refused => Ok(()),
        Outcome::Taken(old) => Queue::update(queue, offer.vertex, old, offer.key),
    };
    while let Some(root) = search.next_root() {
        offer(search, &mut queue, Offer { vertex: root, key: S::Key::zero(), parent: root })?;
        while let Some((tail, tail_key)) = queue.pop() {
            if !search.confirm(tail, tail_key) {
                continue;
            }
            for position in graph.span(tail) {
                let arc = graph.arc(position);
                if let Some(key) = search.key(tail, tail_key, &arc) {
                    offer(search, &mut queue, Offer { vertex: arc.head(), key, parent: tail })?;
                }
            }
        }
    }
    Ok(())
}
