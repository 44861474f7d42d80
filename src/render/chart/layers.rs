//! Lays out an acyclic graph from top to bottom, after Sugiyama: assign layers, order each layer so
//! that few edges cross, and then place each node near its neighbours.

/// The room that an edge takes where it passes through a layer.
const PASSAGE: f64 = 7.0;
const SWEEPS: usize = 24;

/// The nodes, followed by a point for each layer that an edge passes through.
pub(crate) struct Layers {
    nodes: usize,
    /// The points of each layer, from left to right.
    pub rows: Vec<Vec<usize>>,
    pub layer: Vec<usize>,
    /// For each edge, its points from top to bottom.
    pub routes: Vec<Vec<usize>>,
    /// For each point, its neighbours above and below.
    neighbours: Vec<[Vec<usize>; 2]>,
}

impl Layers {
    /// Each edge must lead to a later node. No layer gets more than `widest` nodes.
    pub fn of(nodes: usize, edges: &[(usize, usize)], widest: usize) -> Self {
        let (mut layer, mut counts) = (vec![0; nodes], vec![0; nodes + 1]);
        for node in 0..nodes {
            let before = edges.iter().filter(|it| it.1 == node);
            let first = before.map(|it| layer[it.0] + 1).max().unwrap_or(0);
            layer[node] = (first..nodes)
                .find(|&it| counts[it] < widest)
                .unwrap_or(first);
            counts[layer[node]] += 1;
        }
        let mut route = |&(from, to): &(usize, usize)| {
            let first = layer.len();
            layer.extend(layer[from] + 1..layer[to]);
            std::iter::once(from)
                .chain(first..layer.len())
                .chain([to])
                .collect()
        };
        let routes: Vec<Vec<usize>> = edges.iter().map(&mut route).collect();
        let mut neighbours = vec![[Vec::new(), Vec::new()]; layer.len()];
        for pair in routes.iter().flat_map(|it| it.windows(2)) {
            neighbours[pair[0]][1].push(pair[1]);
            neighbours[pair[1]][0].push(pair[0]);
        }
        let mut rows = vec![Vec::new(); layer.iter().max().map_or(0, |it| it + 1)];
        (0..layer.len()).for_each(|point| rows[layer[point]].push(point));
        let mut layers = Self {
            nodes,
            rows,
            layer,
            routes,
            neighbours,
        };
        layers.untangle();
        layers
    }

    /// The most room that each node of a layer can have if the layer is to fit in `width`.
    pub fn room(&self, layer: usize, width: f64) -> f64 {
        let row = &self.rows[layer];
        let nodes = row.iter().filter(|&&it| it < self.nodes).count();
        (width - PASSAGE * (row.len() - nodes) as f64) / nodes.max(1) as f64
    }

    /// The middle of each point when each node has its layer's `rooms`, and the width of the whole, which is
    /// `width` unless a layer needs more.
    pub fn place(&self, rooms: &[f64], width: f64) -> (Vec<f64>, f64) {
        let size = |point: usize| {
            if point < self.nodes {
                rooms[self.layer[point]]
            } else {
                PASSAGE
            }
        };
        let total = |row: &Vec<usize>| row.iter().map(|&it| size(it)).sum::<f64>();
        let width = self.rows.iter().map(total).fold(width, f64::max);
        let mut places = vec![width / 2.0; self.layer.len()];
        for sweep in 0..SWEEPS {
            for row in self.sweep(sweep).map(|it| &self.rows[it]) {
                // With the sizes before it taken off each place, keeping the order is a matter of
                // pooling neighbours that are out of order.
                let (mut before, mut offsets) = (0.0, Vec::new());
                let mut pools: Vec<(f64, usize)> = Vec::new();
                for &point in row {
                    offsets.push(before + size(point) / 2.0);
                    let near = self.neighbours[point].iter().flatten();
                    let wish = mean(near.map(|&it| places[it])).unwrap_or(places[point]);
                    let mut pool = (wish - before - size(point) / 2.0, 1);
                    while let Some(last) =
                        pools.pop_if(|last| last.0 / last.1 as f64 > pool.0 / pool.1 as f64)
                    {
                        pool = (pool.0 + last.0, pool.1 + last.1);
                    }
                    pools.push(pool);
                    before += size(point);
                }
                let shifts = pools
                    .iter()
                    .flat_map(|&(sum, count)| std::iter::repeat_n(sum / count as f64, count));
                for ((&point, offset), shift) in row.iter().zip(offsets).zip(shifts) {
                    places[point] = offset + shift.min(width - before).max(0.0);
                }
            }
        }
        self.straighten(&mut places, size, width);
        (places, width)
    }

    /// Puts as many points of each long edge below each other as their neighbours leave room for.
    fn straighten(&self, places: &mut [f64], size: impl Fn(usize) -> f64, width: f64) {
        for route in self.routes.iter().cycle().take(2 * self.routes.len()) {
            let mut rest = &route[1..route.len() - 1];
            while !rest.is_empty() {
                let (mut low, mut high, mut count) = (0.0f64, width, 0);
                for &point in rest {
                    let row = &self.rows[self.layer[point]];
                    let at = row.iter().position(|&it| it == point).unwrap_or(0);
                    let edge = |&other: &usize, side: f64| {
                        places[other] + side * (size(other) + PASSAGE) / 2.0
                    };
                    let from = row[..at]
                        .last()
                        .map_or(PASSAGE / 2.0, |it| edge(it, 1.0))
                        .max(low);
                    let to = row
                        .get(at + 1)
                        .map_or(width - PASSAGE / 2.0, |it| edge(it, -1.0))
                        .min(high);
                    if count > 0 && from > to {
                        break;
                    }
                    (low, high, count) = (from, to, count + 1);
                }
                let place = places[rest[0]].min(high).max(low);
                rest[..count].iter().for_each(|&it| places[it] = place);
                rest = &rest[count..];
            }
        }
    }

    /// Sorts each layer by where its neighbours are, in turn above and below, and keeps the best.
    fn untangle(&mut self) {
        let mut ranks = vec![0.0; self.layer.len()];
        let rank = |ranks: &mut [f64], row: &[usize]| {
            for (place, &point) in row.iter().enumerate() {
                ranks[point] = (place as f64 + 0.5) / row.len() as f64;
            }
        };
        self.rows.iter().for_each(|row| rank(&mut ranks, row));
        let mut best = (self.crossings(&ranks), self.rows.clone());
        for sweep in 0..SWEEPS {
            for layer in self.sweep(sweep) {
                let wish = |point: usize| {
                    let near = self.neighbours[point][sweep % 2].iter();
                    mean(near.map(|&it| ranks[it])).unwrap_or(ranks[point])
                };
                self.rows[layer].sort_by(|&a, &b| wish(a).total_cmp(&wish(b)));
                rank(&mut ranks, &self.rows[layer]);
            }
            let crossings = self.crossings(&ranks);
            if crossings < best.0 {
                best = (crossings, self.rows.clone());
            }
        }
        self.rows = best.1;
    }

    fn crossings(&self, ranks: &[f64]) -> usize {
        let within = |row: &Vec<usize>| {
            let down = |&from: &usize| {
                self.neighbours[from][1]
                    .iter()
                    .map(move |&to| (ranks[from], ranks[to]))
            };
            let steps: Vec<_> = row.iter().flat_map(down).collect();
            let crossed = |a: &(f64, f64)| steps.iter().filter(|b| a.0 < b.0 && a.1 > b.1).count();
            steps.iter().map(crossed).sum::<usize>()
        };
        self.rows.iter().map(within).sum()
    }

    /// The layers, downwards in even sweeps and upwards in odd ones.
    fn sweep(&self, sweep: usize) -> impl Iterator<Item = usize> + use<> {
        let count = self.rows.len();
        (0..count).map(move |it| {
            if sweep.is_multiple_of(2) {
                it
            } else {
                count - 1 - it
            }
        })
    }
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), it| (sum + it, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edges_go_down_without_crossing_and_nodes_keep_apart() {
        let edges = [(0, 5), (1, 4), (2, 3), (3, 6), (4, 6), (0, 6), (5, 6)];
        let layers = Layers::of(7, &edges, 3);
        let (places, width) = layers.place(&[50.0; 3], 100.0);
        assert_eq!(width, 150.0 + PASSAGE);
        assert_eq!(layers.crossings(&places), 0);
        for pair in layers.routes.iter().flat_map(|it| it.windows(2)) {
            assert_eq!(layers.layer[pair[0]] + 1, layers.layer[pair[1]]);
        }
        for pair in layers.rows[0].windows(2) {
            assert!(places[pair[1]] - places[pair[0]] >= 49.999);
        }
        assert_eq!(Layers::of(7, &[], 3).rows.len(), 3);
    }
}
