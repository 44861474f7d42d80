//! A solution in remarks short enough to stand beside the model's own lines.

use super::Solution;
use super::figure::Scale;
use crate::render::table::printable;
use crate::solve::Status;

impl Solution {
    /// The name of each activity and risk that has a choice, and what is chosen for it.
    pub(crate) fn choice_remarks(&self) -> Vec<(&str, String)> {
        let allocation = self.answer.best.iter().flat_map(|best| &best.allocation);
        let choices = allocation
            .enumerate()
            .filter(|&(decision, _)| self.model.problem.decisions[decision].len() > 1);
        let remark = |(decision, &option): (usize, &usize)| {
            let name = printable(&self.option_name(decision, option));
            let remark = format!("option {name}{}", self.doubt());
            (self.pick(decision, option).name, remark)
        };
        choices.map(remark).collect()
    }

    /// The chance of being on time, or why there is none to give.
    pub(crate) fn due_remark(&self) -> Option<String> {
        Some(match (&self.answer.best, self.status()) {
            (Some(best), _) => {
                let chance = self.brief(best.probability.as_ref()?, Scale::Chance);
                format!("chance {chance}{}", self.doubt())
            }
            (None, Status::Infeasible) => "infeasible".to_owned(),
            (None, _) => "no allocation found in time".to_owned(),
        })
    }

    fn doubt(&self) -> &'static str {
        match self.status() != Status::Optimal && self.has_choices() {
            true => ", not proven optimal",
            false => "",
        }
    }
}
