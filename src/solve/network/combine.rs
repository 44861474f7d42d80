//! The options of two decisions, taken together as those of one.

use std::cmp::Ordering;
use std::sync::Arc;

use super::dominance::Undominated;
use super::{Alternative, Decision, Merging, Role};
use crate::model::Amount;
use crate::solve::law::Law;
use crate::solve::meter::{Halt, Meter};

/// An option of the first decision and one of the second.
pub type Pair<'a> = (&'a Alternative, &'a Alternative);

/// The work of sorting a pair, and of building its option apart from the law.
const PAIR_WORK: usize = 40;

impl Merging<'_> {
    /// Every affordable pair.
    pub(super) fn pairs<'a>(
        &self,
        first: &'a Decision,
        second: &'a Decision,
        meter: &mut Meter,
    ) -> Result<Vec<Pair<'a>>, Halt> {
        let count = first.options.len() * second.options.len();
        meter.charge(count.saturating_mul(PAIR_WORK))?;
        meter.hold(count, 2 * size_of::<Pair>())?;
        let pairs = first
            .options
            .iter()
            .flat_map(|a| second.options.iter().map(move |b| (a, b)));
        Ok(pairs.filter(|pair| self.affords(pair)).collect())
    }

    pub(super) fn affords(&self, pair: &Pair) -> bool {
        spend(pair)
            .zip(self.slack)
            .all(|(amount, &slack)| amount <= slack)
    }

    /// The decision among the undominated `pairs`, or `OutOfWork` if those are more than `most`.
    pub(super) fn combine(
        &self,
        (first, second): (&Decision, &Decision),
        mut pairs: Vec<Pair>,
        most: usize,
        meter: &mut Meter,
        law_of: impl Fn(&Law, &Law, &mut Meter) -> Result<Law, Halt>,
    ) -> Result<Decision, Halt> {
        // Where each member's pick comes from: its number, whether from the second, and its place there.
        let places = |decision: &Decision, is_second| {
            let members = decision.members.iter().enumerate();
            let places = members.map(|(place, &member)| (member, is_second, place));
            places.collect::<Vec<_>>()
        };
        let mut sources = [places(first, false), places(second, true)].concat();
        sources.sort();
        let pick = |pair: &Pair, &(_, is_second, place): &(usize, bool, usize)| match is_second {
            false => pair.0.picks[place],
            true => pair.1.picks[place],
        };
        pairs.sort_by(|x, y| {
            spend(x).cmp(spend(y)).then_with(|| {
                let mut orders = sources.iter().map(|it| pick(x, it).cmp(&pick(y, it)));
                orders.find(|it| it.is_ne()).unwrap_or(Ordering::Equal)
            })
        });

        let mut kept = Undominated::new(self.wanted, false);
        for pair in &pairs {
            let law = law_of(&pair.0.draw.law, &pair.1.draw.law, meter)?;
            meter.charge(PAIR_WORK + law.len())?;
            meter.hold(kept.options.len(), 200 + 16 * law.len() + 4 * sources.len())?;
            let picks = || sources.iter().map(|source| pick(pair, source)).collect();
            let spend: Vec<_> = spend(pair).collect();
            kept.offer(&spend, Arc::new(law.into()), picks, meter)?;
            if kept.options.len() > most {
                return Err(Halt::OutOfWork);
            }
        }
        Ok(Decision {
            members: sources.iter().map(|source| source.0).collect(),
            options: kept.options,
            role: Role::Private,
        })
    }
}

impl Decision {
    /// The decision of an edge with a fixed length: one option, free and instant.
    pub(super) fn nothing(resources: usize) -> Self {
        let only = Alternative {
            spend: vec![0; resources],
            picks: Vec::new(),
            draw: Arc::new(Law::fixed(0).into()),
        };
        Self {
            members: Vec::new(),
            options: vec![only],
            role: Role::Private,
        }
    }
}

fn spend<'a>(pair: &Pair<'a>) -> impl Iterator<Item = Amount> + 'a {
    pair.0.spend.iter().zip(&pair.1.spend).map(|(a, b)| a + b)
}
