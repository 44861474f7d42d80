//! Cheaper evaluations that can only make the project look earlier.
//!
//! A normal approximation of each path picks what to leave out. The approximation decides only how
//! tight the bound is: leaving out an edge or lowering a time is optimistic whichever is picked.

use super::pieces::Table;
use crate::model::Tick;
use crate::solve::law::Mass;
use crate::solve::network::Graph;

/// How much of a network to leave out.
#[derive(Clone, Copy, Debug)]
pub struct Relaxation {
    /// The finish that matters most. `None` is the mean of the longest path.
    pub due: Option<Tick>,
    /// Whatever needs more standard deviations than this to pass `due` is left out, except for the
    /// one most critical path.
    pub radius: f64,
}

/// The mean and variance of the path that is likeliest to be long.
#[derive(Clone, Copy)]
struct Path {
    mean: f64,
    variance: f64,
    rank: f64,
}

/// The paths into and out of each event.
struct Paths {
    head: Vec<Path>,
    tail: Vec<Path>,
    moments: Vec<(f64, f64)>,
    /// The least finish that counts as late.
    late: f64,
}

fn knob(name: &str, default: f64) -> f64 {
    crate::solve::knob(name, default)
}

impl Relaxation {
    pub(super) fn drop_slack_edges<M: Mass>(self, graph: &mut Graph, table: &Table<M>) {
        let paths = self.paths(graph, table);
        let distance = |index: usize| {
            let edge = &graph.edges[index];
            let (head, tail) = (paths.head[edge.from], paths.tail[edge.to]);
            let (mean, variance) = paths.moments[index];
            let spread = (head.variance + variance + tail.variance).sqrt();
            (paths.late - head.mean - mean - tail.mean) / spread.max(0.1)
        };
        let distances: Vec<f64> = (0..graph.edges.len()).map(distance).collect();
        let mut keep: Vec<bool> = distances.iter().map(|&it| it <= self.radius).collect();
        if let Some(nearest) =
            (0..keep.len()).min_by(|&a, &b| distances[a].total_cmp(&distances[b]))
        {
            keep[nearest] = true;
        }
        // An edge counts only with the paths that lead into it and out of it.
        let mut needed = vec![false; graph.events];
        for (index, edge) in graph.edges.iter().enumerate().rev() {
            let best =
                paths.head[edge.from].then(paths.moments[index]).rank >= paths.head[edge.to].rank;
            keep[index] |= best && needed[edge.to];
            needed[edge.from] |= keep[index];
        }
        needed.fill(false);
        for (index, edge) in graph.edges.iter().enumerate() {
            let best =
                paths.tail[edge.to].then(paths.moments[index]).rank >= paths.tail[edge.from].rank;
            keep[index] |= best && needed[edge.from];
            needed[edge.to] |= keep[index];
        }
        let mut keep = keep.into_iter();
        graph.edges.retain(|_| keep.next().unwrap_or(true));
    }

    /// For each event, the last time that is unlikely to matter.
    pub(super) fn cutoffs<M: Mass>(self, graph: &Graph, table: &Table<M>) -> Vec<Tick> {
        let paths = self.paths(graph, table);
        let radius = self.radius.max(1.0) + knob("CUT", 0.0);
        let cutoff = |tail: &Path| paths.late - 0.5 - tail.mean - radius * tail.variance.sqrt();
        paths
            .tail
            .iter()
            .map(|it| cutoff(it).floor() as Tick)
            .collect()
    }

    /// A state with less mass than this counts as on time.
    pub(super) fn negligible(self) -> f64 {
        knob("NEG", 1e-4) * self.rarity()
    }

    /// The most mass of a group of cases for which the best one stands.
    pub(super) fn largest_group(self) -> f64 {
        (4.0 * self.rarity()).min(0.15)
    }

    /// Roughly the chance of exceeding the radius.
    fn rarity(self) -> f64 {
        0.2 * (-0.5 * self.radius.max(0.0).powi(2)).exp()
    }

    fn paths<M: Mass>(self, graph: &Graph, table: &Table<M>) -> Paths {
        let moments: Vec<_> = graph.edges.iter().map(|it| table.moments(it)).collect();
        let start = Path {
            mean: 0.0,
            variance: 0.0,
            rank: 0.0,
        };
        let nowhere = start.then((-1e18, 0.0));
        let extend = |paths: &mut [Path], from: usize, to: usize, index: usize| {
            let path = paths[from].then(moments[index]);
            if path.rank > paths[to].rank {
                paths[to] = path;
            }
        };
        let mut head = vec![nowhere; graph.events];
        let mut tail = head.clone();
        (head[0], tail[graph.finish()]) = (start, start);
        for (index, edge) in graph.edges.iter().enumerate() {
            extend(&mut head, edge.from, edge.to, index);
        }
        for (index, edge) in graph.edges.iter().enumerate().rev() {
            extend(&mut tail, edge.to, edge.from, index);
        }
        let late = self.due.map_or(tail[0].mean, |due| due as f64 + 0.5);
        Paths {
            head,
            tail,
            moments,
            late,
        }
    }
}

impl Path {
    fn then(self, (mean, variance): (f64, f64)) -> Self {
        let (mean, variance) = (self.mean + mean, self.variance + variance);
        Self {
            mean,
            variance,
            rank: mean + 1.5 * variance.sqrt(),
        }
    }
}
