//! Takes independent parts out of a network, to be solved apart and put back as tables.

use std::sync::Arc;

use super::{Alternative, Decision, Edge, Graph, Network, Role};
use crate::model::Tick;
use crate::solve::law::Law;

/// Edges that share nothing with the others but the project's start and finish.
#[derive(Debug, Default)]
pub struct Part {
    edges: Vec<Edge>,
    /// The decisions that the edges read.
    pub decisions: Vec<usize>,
}

impl Network {
    /// The plan's subnetworks, split further wherever pruning has cut them apart.
    pub fn parts(&self) -> Vec<Part> {
        // Each inner event and each decision is a vertex, and so is each edge, which joins them.
        let (events, decisions) = (self.graph.events, self.decisions.len());
        let mut sets =
            petgraph::unionfind::UnionFind::new(events + decisions + self.graph.edges.len());
        let own = |index: usize| events + decisions + index;
        for (index, edge) in self.graph.edges.iter().enumerate() {
            let inner = [edge.from, edge.to]
                .into_iter()
                .filter(|&it| it != 0 && it != events - 1);
            let read = self.length(edge).into_iter().flat_map(|it| it.decisions());
            for vertex in inner.chain(read.map(|decision| events + decision)) {
                sets.union(own(index), vertex);
            }
        }
        let mut parts = std::collections::BTreeMap::<usize, Part>::new();
        for (index, edge) in self.graph.edges.iter().enumerate() {
            parts
                .entry(sets.find(own(index)))
                .or_default()
                .edges
                .push(*edge);
        }
        for decision in 0..decisions {
            if let Some(part) = parts.get_mut(&sets.find(events + decision)) {
                part.decisions.push(decision);
            }
        }
        parts.into_values().collect()
    }

    /// A part as a network of its own, with its decisions in the same order.
    pub fn extract(&self, part: &Part) -> Self {
        let mut decisions = Vec::new();
        for &decision in &part.decisions {
            decisions.resize_with(decision, || Decision {
                members: Vec::new(),
                options: Vec::new(),
                role: Role::Private,
            });
            decisions.push(self.decisions[decision].clone());
        }
        let mut network = Self {
            graph: Graph {
                events: self.graph.events,
                edges: part.edges.clone(),
            },
            lengths: self.lengths.clone(),
            decisions,
            step: self.step,
            settled: self.settled.clone(),
        };
        network.compact();
        network.renumber();
        network
    }

    /// All decisions as one, whose options are the `rows`: each an option for every decision, and
    /// its chance of being done by `due`. They must come in the order of ties.
    pub fn as_table<'a>(
        &self,
        rows: impl Iterator<Item = (&'a [usize], f64)>,
        due: Tick,
        resources: usize,
    ) -> Decision {
        let mut members: Vec<_> = self
            .decisions
            .iter()
            .flat_map(|it| it.members.clone())
            .collect();
        members.sort_unstable();
        let option = |(chosen, chance): (&[usize], f64)| {
            let allocation = self.allocation(chosen);
            let law = Law::gather([(due, chance), (due + 1, (1.0 - chance).max(0.0))]);
            Alternative {
                spend: self.spend(chosen, resources),
                picks: members
                    .iter()
                    .map(|&member| allocation[member] as u32)
                    .collect(),
                draw: Arc::new(law.into()),
            }
        };
        let options = rows.map(option).collect();
        Decision {
            members,
            options,
            role: Role::Private,
        }
    }

    /// Puts one edge from start to finish in the place of each part that has a table.
    pub fn tabulate(&mut self, parts: Vec<(Part, Option<Decision>)>) {
        self.graph.edges.clear();
        for (part, table) in parts {
            let Some(table) = table else {
                self.graph.edges.extend(part.edges);
                continue;
            };
            for &decision in &part.decisions {
                self.decisions[decision].options = Vec::new();
            }
            let edge = self.attach(Edge::fixed(0, self.graph.finish(), 0), table);
            self.graph.edges.push(edge);
        }
        self.compact();
    }
}
