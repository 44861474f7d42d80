//! The rows of the path-activity matrix: counted without listing them, and listed on demand.

use dashu_int::UBig;

use super::Network;

/// Every path, as its activities from first to last. Taking one costs about its length.
#[derive(Clone, Debug)]
pub(crate) struct Paths<'a> {
    network: &'a Network,
    /// The activities not yet tried as the first of a path.
    firsts: std::ops::Range<usize>,
    /// The path so far, each activity with how many of its successors have been followed.
    trail: Vec<(usize, usize)>,
}

impl Iterator for Paths<'_> {
    type Item = Vec<usize>;

    fn next(&mut self) -> Option<Vec<usize>> {
        let network = self.network;
        loop {
            let next = match self.trail.last_mut() {
                None => (self.firsts).find(|&first| network.predecessors[first].is_empty())?,
                Some((activity, followed)) => {
                    let Some(&next) = network.successors[*activity].get(*followed) else {
                        self.trail.pop();
                        continue;
                    };
                    *followed += 1;
                    next
                }
            };
            self.trail.push((next, 0));
            if network.ends_path[next] {
                return Some(self.trail.iter().map(|&(activity, _)| activity).collect());
            }
        }
    }
}

impl Network {
    pub fn paths(&self) -> Paths<'_> {
        Paths {
            network: self,
            firsts: 0..self.ends_path.len(),
            trail: Vec::new(),
        }
    }

    /// The number of paths that end at any activity of each of `groups`, which are in
    /// topological order and share no link.
    pub fn count_paths<'a>(&self, groups: impl Iterator<Item = &'a [usize]>) -> Vec<UBig> {
        // A count is handed on and dropped, since each can run to thousands of digits.
        let mut arriving = vec![UBig::ZERO; self.ends_path.len()];
        let count = |activities: &[usize]| {
            let mut total = UBig::ZERO;
            for &activity in activities {
                let ways = std::mem::take(&mut arriving[activity]).max(UBig::ONE);
                for &successor in &self.successors[activity] {
                    arriving[successor] += &ways;
                }
                if self.ends_path[activity] {
                    total += ways;
                }
            }
            total
        };
        groups.map(count).collect()
    }

    /// How many paths each activity lies on: exact up to 2^53, and infinite past 2^1024.
    pub(super) fn paths_through(&self, order: &[usize]) -> Vec<f64> {
        let sum = |ways: &[f64], over: &[usize]| over.iter().map(|&other| ways[other]).sum::<f64>();
        let mut before = vec![0.0; order.len()];
        for &activity in order {
            before[activity] = sum(&before, &self.predecessors[activity]).max(1.0);
        }
        let mut after = vec![0.0; order.len()];
        for &activity in order.iter().rev() {
            after[activity] =
                sum(&after, &self.successors[activity]) + f64::from(self.ends_path[activity]);
        }
        before.iter().zip(after).map(|(a, b)| a * b).collect()
    }

    /// The path through an activity that lies on only one.
    pub fn only_path_through(&self, activity: usize) -> Vec<usize> {
        let follow = |edges: &[Vec<usize>]| -> Vec<usize> {
            std::iter::successors(Some(activity), |&at| edges[at].first().copied()).collect()
        };
        let mut path = follow(&self.predecessors);
        path.reverse();
        path.extend(&follow(&self.successors)[1..]);
        path
    }
}
