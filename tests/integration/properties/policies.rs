//! `--adaptive` against a search over every policy, and against a replay of its own rules.

use std::collections::BTreeSet;

use pertc::SolveOptions;
use proptest::prelude::*;
use proptest::test_runner::TestCaseResult;
use serde_json::{Value, json};

use super::generate::{Aim, Shape, projects};
use super::oracle::{self, Times, combinations, fits, outcomes, reaches, sum, ties, total_spend};
use super::project::{Choice, Goal, Number, Project};
use super::{check, check_number, check_probability, compile};

const SHAPES: &[Shape] = &[Shape::Chains, Shape::Chains, Shape::Chains, Shape::Tangle];

#[test]
fn core_chains_get_the_best_policy() {
    check(
        200,
        projects(Aim::Probability, SHAPES, 0.0),
        is_the_best_policy,
    );
}

#[test]
fn mixed_features_get_the_best_policy() {
    check(
        250,
        projects(Aim::Probability, SHAPES, 0.4),
        is_the_best_policy,
    );
}

#[test]
fn policies_set_aside_the_least_for_a_confidence() {
    check(150, projects(Aim::Spend, SHAPES, 0.3), is_the_best_policy);
}

fn is_the_best_policy(project: &Project) -> TestCaseResult {
    let found = json!(compile(project).solve_adaptive(&SolveOptions::new().threads(1))?);
    let search = Search {
        project,
        decisions: project.decisions(),
        due: project.due.clone().unwrap_or_default(),
    };
    let splits = search.splits();
    let highest = splits.iter().map(|(_, chance)| chance).max();
    let closest = (splits.iter()).find(|(_, chance)| highest.is_some_and(|h| ties(chance, h)));
    let best = match &project.goal {
        Goal::Spend(confidence) => splits
            .iter()
            .find(|(_, chance)| reaches(chance, confidence)),
        _ => closest,
    };
    let (shown, (spend, _)) = match (best, closest) {
        (Some(best), _) => (&found, best),
        (None, Some(closest)) => (&found["closest"], closest),
        (None, None) => {
            prop_assert_eq!(&found["status"], "infeasible");
            prop_assert!(found["policy"].is_null() && found["closest"].is_null());
            return Ok(());
        }
    };
    prop_assert_eq!(
        &found["status"],
        if best.is_some() {
            "optimal"
        } else {
            "infeasible"
        }
    );
    for (&name, amount) in project.resource_names().iter().zip(spend) {
        check_number(name, &shown["spend"][name], amount)?;
    }
    let replayed = search.replay(&shown["policy"], spend)?;
    check_probability(&shown["probability"], &replayed)?;
    let objective = match (&project.goal, best) {
        (Goal::Spend(confidence), Some(_)) => {
            prop_assert!(reaches(&replayed, confidence));
            &spend[0]
        }
        _ => {
            prop_assert!(highest.is_some_and(|highest| ties(&replayed, highest)));
            &replayed
        }
    };
    if best.is_some() {
        check_number("the objective", &found["objective"], objective)?;
        check_number("the bound", &found["bound"], objective)?;
    }
    let candidates = oracle::candidates(project);
    match oracle::optima(project, &project.goal, &candidates).first() {
        Some((_, value)) => {
            check_number("the best fixed", &found["best_fixed"]["objective"], value)?
        }
        None => prop_assert_eq!(&found["best_fixed"]["status"], "infeasible"),
    }
    Ok(())
}

struct Search<'a> {
    project: &'a Project,
    decisions: Vec<Vec<Choice>>,
    due: Number,
}

impl Search<'_> {
    /// Every way to split the budget, as the total spend and the best chance, least spend first.
    fn splits(&self) -> Vec<(Vec<Number>, Number)> {
        let mut splits = vec![(vec![Number::ZERO; self.project.resources], Number::ONE)];
        for part in self.subnetworks() {
            let shares = self.shares(&part);
            let pairs = splits
                .iter()
                .flat_map(|a| shares.iter().map(move |b| (a, b)));
            let add = |a: &[Number], b: &[Number]| a.iter().zip(b).map(|(a, b)| a + b).collect();
            splits = pairs.map(|(a, b)| (add(&a.0, &b.0), &a.1 * &b.1)).collect();
            splits.retain(|(spend, _)| self.affords(spend));
        }
        splits.sort();
        splits
    }

    fn affords(&self, spend: &[Number]) -> bool {
        (self.project.budget.as_ref()).is_none_or(|budget| fits(spend, budget))
    }

    /// What a subnetwork can be given, with the chance that it then has.
    fn shares(&self, part: &[usize]) -> Vec<(Vec<Number>, Number)> {
        let decisions = self.decisions_of(part);
        let fixed = self.choices(&decisions).into_iter().map(|chosen| {
            let spend = total_spend(self.project, &chosen);
            (spend, chosen)
        });
        if !self.is_chain(part) {
            let chance = |chosen: &[&Choice]| {
                self.run(part, &decisions, chosen, &Times::new(), |_| {
                    Some(Number::ONE)
                })
            };
            return fixed
                .filter_map(|(spend, c)| Some((spend, chance(&c)?)))
                .collect();
        }
        let spends: Vec<Vec<Number>> = fixed.map(|(spend, _)| spend).collect();
        let axes: Vec<Vec<&Number>> = (0..self.project.resources)
            .map(|r| Vec::from_iter(BTreeSet::from_iter(spends.iter().map(|spend| &spend[r]))))
            .collect();
        (combinations(axes.iter().map(Vec::len)).iter())
            .map(|at| Vec::from_iter(axes.iter().zip(at).map(|(axis, &at)| axis[at].clone())))
            .filter(|share| self.affords(share))
            .filter_map(|share| Some((share.clone(), self.best(part, &share, &Times::new())?)))
            .collect()
    }

    /// The best chance for the rest of a chain, knowing all that has happened. `None` if `left`
    /// can't pay for it.
    fn best(&self, chain: &[usize], left: &[Number], times: &Times) -> Option<Number> {
        let Some((now, rest)) = chain.split_at_checked(1) else {
            return Some(Number::ONE);
        };
        let decisions = self.decisions_of(now);
        let chance = |chosen: &Vec<&Choice>| {
            let left = self.after_paying(left, chosen)?;
            self.run(now, &decisions, chosen, times, |times| {
                self.best(rest, &left, times)
            })
        };
        self.choices(&decisions).iter().filter_map(chance).max()
    }

    /// The chance that `activities` are on time and that what `then` weighs is too.
    fn run(
        &self,
        activities: &[usize],
        decisions: &[usize],
        chosen: &[&Choice],
        before: &Times,
        then: impl Fn(&Times) -> Option<Number>,
    ) -> Option<Number> {
        let weigh = |(draws, probability): (Vec<&Number>, Number)| {
            let draw = |decision| draws[decisions.iter().position(|&d| d == decision).unwrap()];
            let mut times = before.clone();
            oracle::run(self.project, activities, draw, &mut times);
            let on_time = activities
                .iter()
                .all(|activity| times[activity].1 <= self.due);
            Some(then(&times)? * probability * Number::from(u8::from(on_time)))
        };
        let weights: Option<Vec<Number>> = outcomes(chosen).into_iter().map(weigh).collect();
        Some(sum(weights?.into_iter()))
    }

    /// The chance that the policy has when it is followed to the letter, spending at most `spend`.
    fn replay(&self, policy: &Value, spend: &[Number]) -> Result<Number, TestCaseError> {
        let fail = |what: &str| TestCaseError::fail(format!("{what} in {policy}"));
        let (mut chance, mut left) = (Number::ONE, spend.to_vec());
        let mut parts = Vec::new();
        for fixed in list(&policy["fixed"]) {
            let part = self.activities(&fixed["activities"]);
            let decisions = self.decisions_of(&part);
            let chosen = self.chosen(&decisions, &fixed["allocation"]);
            left = self
                .after_paying(&left, &chosen)
                .ok_or_else(|| fail("overspending"))?;
            let all = |_: &Times| Some(Number::ONE);
            chance *= self
                .run(&part, &decisions, &chosen, &Times::new(), all)
                .unwrap();
            parts.push(part);
        }
        for chain in list(&policy["chains"]) {
            let part = self.activities(&chain["activities"]);
            let share = Choice {
                spend: self.amounts(&chain["budget"]),
                table: Vec::new(),
            };
            left = self
                .after_paying(&left, &[&share])
                .ok_or_else(|| fail("overspending"))?;
            let own = (self.follow(&part, list(&chain["steps"]), &share.spend, &Times::new()))
                .ok_or_else(|| fail("overspending, or a situation without exactly one rule"))?;
            check_probability(&chain["probability"], &own)?;
            chance *= own;
            parts.push(part);
        }
        parts.sort();
        prop_assert_eq!(parts, self.subnetworks());
        Ok(chance)
    }

    fn follow(
        &self,
        chain: &[usize],
        steps: &[Value],
        left: &[Number],
        times: &Times,
    ) -> Option<Number> {
        let Some((now, rest)) = chain.split_at_checked(1) else {
            return Some(Number::ONE);
        };
        let start = [oracle::start(self.project, now[0], &Number::ZERO, times)];
        let mut fitting = list(&steps[0]["rules"]).iter().filter(|rule| {
            let (starts, lefts) = (&rule["start"], &rule["left"]);
            fits(&[number(&starts["from"])], &start)
                && fits(&start, &[number(&starts["to"])])
                && fits(&self.amounts(&lefts["from"]), left)
                && fits(left, &self.amounts(&lefts["to"]))
        });
        let rule = fitting.next().filter(|_| fitting.next().is_none())?;
        let decisions = self.decisions_of(now);
        let chosen = self.chosen(&decisions, &rule["choose"]);
        let left = self.after_paying(left, &chosen)?;
        self.run(now, &decisions, &chosen, times, |times| {
            self.follow(rest, &steps[1..], &left, times)
        })
    }

    /// The activities that links and risks connect, in increasing order.
    fn subnetworks(&self) -> Vec<Vec<usize>> {
        let activities = self.project.activities.iter().enumerate();
        let mut groups: Vec<BTreeSet<usize>> = activities
            .map(|(index, a)| {
                a.links
                    .iter()
                    .map(|link| link.predecessor)
                    .chain([index])
                    .collect()
            })
            .collect();
        groups.extend(
            self.project
                .risks
                .iter()
                .map(|r| r.hits.iter().copied().collect()),
        );
        let mut parts: Vec<BTreeSet<usize>> = Vec::new();
        for mut group in groups {
            let touched: Vec<_> = parts
                .extract_if(.., |part| !part.is_disjoint(&group))
                .collect();
            group.extend(touched.into_iter().flatten());
            parts.push(group);
        }
        parts.sort();
        parts.into_iter().map(Vec::from_iter).collect()
    }

    /// One line of activities with no shared risk and no link onto a finish. A link may skip
    /// ahead if it has no positive lag and the line waits for its predecessor anyway.
    fn is_chain(&self, part: &[usize]) -> bool {
        let links = |place: usize| self.project.activities[part[place]].links.iter();
        let waits = |place: usize| {
            links(place).any(|link| {
                link.predecessor == part[place - 1] && !link.from_start && link.lag >= Number::ZERO
            })
        };
        let in_line = |place: usize| {
            links(place).any(|link| link.predecessor == part[place - 1])
                && links(place).all(|link| {
                    let origin = part.partition_point(|&other| other < link.predecessor);
                    let implied = link.lag <= Number::ZERO && (origin + 1..=place).all(waits);
                    !link.onto_finish && (origin + 1 == place || implied)
                })
        };
        let mut risks = self.project.risks.iter();
        (1..part.len()).all(in_line)
            && !risks.any(|r| r.hits.len() > 1 && part.contains(&r.hits[0]))
    }

    /// The activities, then the risks that hit them.
    fn decisions_of(&self, activities: &[usize]) -> Vec<usize> {
        let risks = (self
            .project
            .risks
            .iter()
            .zip(self.project.activities.len()..))
        .filter(|(risk, _)| activities.contains(&risk.hits[0]));
        activities
            .iter()
            .copied()
            .chain(risks.map(|(_, decision)| decision))
            .collect()
    }

    fn choices(&self, decisions: &[usize]) -> Vec<Vec<&Choice>> {
        let pick = |at: Vec<usize>| {
            decisions
                .iter()
                .zip(at)
                .map(|(&d, o)| &self.decisions[d][o])
                .collect()
        };
        let sizes = decisions
            .iter()
            .map(|&decision| self.decisions[decision].len());
        combinations(sizes).into_iter().map(pick).collect()
    }

    fn after_paying(&self, left: &[Number], chosen: &[&Choice]) -> Option<Vec<Number>> {
        let spend = total_spend(self.project, chosen);
        fits(&spend, left).then(|| left.iter().zip(spend).map(|(a, b)| a - b).collect())
    }

    fn chosen(&self, decisions: &[usize], entries: &Value) -> Vec<&Choice> {
        let pick = |&decision: &usize| {
            let name = self.project.name(decision);
            let entry = list(entries)
                .iter()
                .find(|entry| entry["name"] == name)
                .unwrap();
            &self.decisions[decision][entry["option"].as_u64().unwrap() as usize - 1]
        };
        decisions.iter().map(pick).collect()
    }

    fn activities(&self, names: &Value) -> Vec<usize> {
        let activities = 0..self.project.activities.len();
        activities
            .filter(|&a| list(names).contains(&json!(self.project.name(a))))
            .collect()
    }

    fn amounts(&self, amounts: &Value) -> Vec<Number> {
        let names = self.project.resource_names().iter();
        names.map(|&name| number(&amounts[name])).collect()
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn number(value: &Value) -> Number {
    Number::simplest_from_f64(value.as_f64().unwrap()).unwrap()
}
