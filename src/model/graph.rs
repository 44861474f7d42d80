//! Orders things that depend on each other, and finds the loops that prevent it.

use std::collections::VecDeque;

use crate::diagnostic::{Code, Diagnostic, Span, counted, quote};

/// How many names of a loop a message spells out, and how many of its links it points at.
const NAMES_SHOWN: usize = 100;
const LINKS_SHOWN: usize = 8;

/// A node, and the place in the source where another is said to depend on it.
pub(super) type Edge<Place = Span> = (usize, Place);

/// The nodes, each after all that it depends on as far as loops allow.
pub(crate) struct Sorted<Place> {
    pub order: Vec<usize>,
    /// One for each knot of nodes, as edges that lead from its first node back to that node.
    pub loops: Vec<Vec<Edge<Place>>>,
}

/// Tarjan's algorithm, with a stack of its own so that a long chain can't overflow the real one.
pub(crate) fn sort<Place: Copy>(edges: &[Vec<Edge<Place>>]) -> Sorted<Place> {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    let mut sorted = Sorted {
        order: Vec::with_capacity(edges.len()),
        loops: Vec::new(),
    };
    // For each open node, the lowest place in `open`, counted from 1, that it is known to reach.
    let mut low = vec![UNSEEN; edges.len()];
    let (mut open, mut path) = (Vec::new(), Vec::new());
    for root in 0..edges.len() {
        if low[root] == UNSEEN {
            path.push((root, 0, open.len() + 1));
        }
        while let Some((node, next, place)) = path.pop() {
            if low[node] == UNSEEN {
                low[node] = place;
                open.push(node);
            }
            match edges[node].get(next) {
                Some(&(other, _)) if low[other] == UNSEEN => {
                    path.extend([(node, next, place), (other, 0, open.len() + 1)]);
                }
                Some(&(other, _)) => {
                    low[node] = low[node].min(low[other]);
                    path.push((node, next + 1, place));
                }
                None if low[node] == place => {
                    let knot = &mut open[place - 1..];
                    knot.sort_unstable();
                    if knot.len() > 1 || edges[node].iter().any(|edge| edge.0 == node) {
                        sorted.loops.push(shortest_loop(edges, knot));
                    }
                    for member in open.drain(place - 1..) {
                        low[member] = DONE;
                        sorted.order.push(member);
                    }
                }
                None => {}
            }
        }
    }
    sorted
}

/// The shortest loop through the first of `knot`, whose sorted nodes all reach each other.
fn shortest_loop<Place: Copy>(edges: &[Vec<Edge<Place>>], knot: &[usize]) -> Vec<Edge<Place>> {
    let mut reached_from: Vec<Option<Edge<Place>>> = vec![None; knot.len()];
    let mut queue = VecDeque::from([0]);
    while let Some(member) = queue.pop_front() {
        for &(node, span) in &edges[knot[member]] {
            if let Ok(next) = knot.binary_search(&node)
                && reached_from[next].is_none()
            {
                reached_from[next] = Some((member, span));
                queue.push_back(next);
            }
        }
    }
    let (mut found, mut member) = (Vec::new(), 0);
    while let Some((previous, span)) = reached_from[member].take() {
        found.push((knot[member], span));
        member = previous;
    }
    found.reverse();
    found
}

/// The error for a loop, in which each thing `verb` the next.
pub(super) fn loop_error<'a>(
    edges: &[Edge],
    verb: &str,
    name: impl Fn(usize) -> &'a str,
) -> Diagnostic {
    let first = quote(name(edges[edges.len() - 1].0));
    let mut names = vec![first.clone()];
    let shown = edges.iter().take(NAMES_SHOWN);
    names.extend(shown.map(|&(node, _)| quote(name(node))));
    if edges.len() > NAMES_SHOWN {
        names.pop();
        names.push(format!("({})", counted(edges.len() - NAMES_SHOWN, "other")));
        names.push(first.clone());
    }
    let message = match edges {
        [_] => format!("{first} {verb} itself"),
        _ => format!("{first} {verb} itself, by the loop {}", names.join(" → ")),
    };
    let pointed = edges.iter().zip(names.windows(2)).take(LINKS_SHOWN);
    pointed.fold(
        Diagnostic::new(Code::Cycle, message),
        |error, (edge, pair)| error.label(edge.1, format!("{} {verb} {}", pair[0], pair[1])),
    )
}
