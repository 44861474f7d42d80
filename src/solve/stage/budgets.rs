//! Lets one merged network serve many budgets.

use std::sync::Arc;

use super::Stage;
use crate::model::Amount;
use crate::solve::evaluate::{self, Enclosure};
use crate::solve::meter::{Halt, Meter};
use crate::solve::network::{Draw, fits};
use crate::solve::search::Candidate;
use crate::solve::{Settings, Stop, Stopped};

impl Stage<'_> {
    /// The same network under other limits. `slack` may be no larger than this stage's.
    pub fn within<'b>(
        &self,
        slack: &'b [Amount],
        settings: &'b Settings,
    ) -> Result<Stage<'b>, Stopped> {
        let network = self.network.clone();
        Stage::ready(network, self.payoff, slack, self.wanted, settings)
    }

    /// The option of each decision that gives `allocation`, unless merging dropped one of them.
    pub fn locate(&self, allocation: &[usize]) -> Option<Vec<usize>> {
        let chosen = self.network.decisions.iter().map(|decision| {
            let picks = decision.members.iter().map(|&it| allocation[it] as u32);
            let mut options = decision.options.iter();
            options.position(|it| it.picks.iter().copied().eq(picks.clone()))
        });
        let chosen: Vec<_> = chosen.collect::<Option<_>>()?;
        (self.allocation(&chosen) == allocation).then_some(chosen)
    }

    /// An allocation whose exact score is known, as a candidate. `None` if merging dropped it.
    pub fn recall(&self, allocation: &[usize], score: f64) -> Option<Arc<Candidate>> {
        let chosen = self.locate(allocation)?;
        let spend = self.network.spend(&chosen, self.slack.len());
        let value = Enclosure::exact(score + self.payoff.charge(&spend));
        Some(self.space().candidate(chosen, value))
    }

    /// Where merging has left one choice at most: each affordable allocation, in the order of ties.
    pub fn table(&self, stop: &Stop) -> Option<impl Iterator<Item = Result<Arc<Candidate>, Halt>>> {
        let decisions = &self.network.decisions;
        let mut choices = (0..decisions.len()).filter(|&it| decisions[it].options.len() > 1);
        let (only, None) = (choices.next(), choices.next()) else {
            return None;
        };
        let space = self.space();
        let rows = (0..only.map_or(1, |it| decisions[it].options.len())).map(move |option| {
            let pick = |decision| if only == Some(decision) { option } else { 0 };
            (0..decisions.len()).map(pick).collect::<Vec<_>>()
        });
        let affordable =
            |chosen: &Vec<usize>| fits(&self.network.spend(chosen, self.slack.len()), self.slack);
        let mut meter = Meter::new(stop, u64::MAX, space.memory);
        Some(rows.filter(affordable).map(move |chosen| {
            let draws: Vec<&Draw> = self.network.options(&chosen).map(|it| &*it.draw).collect();
            let law =
                evaluate::finish(&self.network, &draws, self.payoff.span(), None, &mut meter)?;
            Ok(space.candidate(chosen, Enclosure::exact(self.payoff.value(&law))))
        }))
    }
}
