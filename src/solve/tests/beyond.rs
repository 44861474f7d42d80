//! What stands in where proof is out of reach, tried on problems small enough to know the truth.

use std::sync::Arc;

use super::random::{Size, chain, problem};
use super::search::{SIZE, case, case_of, goals, merit, settings};
use super::*;
use crate::model::{Activity, Choice, Distribution, End, Goal, Link};
use crate::solve::ceiling::{Ceiling, least_cost};
use crate::solve::evaluate::{Relaxation, Side};
use crate::solve::payoff::Payoff;
use crate::solve::sample::{Pricer, Random, Scenarios, Walk};
use crate::solve::scout::Scout;
use crate::solve::terms::Terms;

/// Turns a value of the goal into a merit.
fn sign(goal: &Goal) -> f64 {
    if *goal == Goal::Probability {
        1.0
    } else {
        -1.0
    }
}

#[test]
fn no_allocation_beats_the_ceiling_at_any_budget() {
    let (mut binding, mut all) = (0, 0);
    for seed in seeds(80) {
        let (mut problem, rows) = case(seed, SIZE);
        let (network, slack) = (lower(&problem), Terms::of(&problem).slack[0]);
        let ceiling = Ceiling::of(&network, slack, &rows[0].1, usize::MAX, &Stop::default());
        for goal in goals() {
            problem.goal = goal.clone();
            let terms = Terms::of(&problem);
            for (spend, allocation, law) in &rows {
                let Some(merit) = merit(&problem, spend, law) else {
                    continue;
                };
                let bound = ceiling
                    .bound(&goal, &terms, terms.extra(allocation))
                    .unwrap();
                assert!(
                    sign(&goal) * bound >= merit - 1e-9 * merit.abs(),
                    "seed {seed}, {goal:?}"
                );
            }
            all += 1;
            binding +=
                usize::from(ceiling.bound(&goal, &terms, 0) != ceiling.bound(&goal, &terms, slack));
        }
    }
    assert!(
        binding > all / 2,
        "the budget mattered in {binding} of {all}"
    );
}

#[test]
fn the_ceiling_of_a_chain_is_near_its_optimum() {
    let mut gaps = Vec::new();
    for seed in seeds(30) {
        let (problem, rows) = case_of(seed, chain(&mut Random::new(seed, 1)));
        let (terms, due) = (Terms::of(&problem), problem.due_tick().unwrap());
        let ceiling = Ceiling::of(
            &lower(&problem),
            terms.slack[0],
            &rows[0].1,
            usize::MAX,
            &Stop::default(),
        );
        let best = rows.iter().map(|it| it.2.by(due)).fold(0.0, f64::max);
        gaps.push(
            ceiling
                .bound(&Goal::Probability, &terms, terms.slack[0])
                .unwrap()
                - best,
        );
    }
    assert!(gaps.iter().all(|&gap| gap >= -1e-12), "{gaps:?}");
    assert!(
        gaps.iter().sum::<f64>() < 0.04 * gaps.len() as f64,
        "{gaps:?}"
    );
}

#[test]
fn no_allocation_costs_less_than_the_flow_says() {
    let mut shares = Vec::new();
    for seed in seeds(80) {
        let (mut problem, rows) = case(seed, SIZE);
        for goal in &goals()[4..] {
            problem.goal = goal.clone();
            let terms = Terms::of(&problem);
            let Payoff::Cost(rates) = terms.payoff(goal) else {
                unreachable!()
            };
            let bound =
                least_cost(&lower(&problem), rates, terms.slack[0], &Stop::default()).unwrap();
            let costs = rows
                .iter()
                .map(|it| -merit(&problem, &it.0, &it.2).unwrap());
            let least = costs.fold(f64::INFINITY, f64::min);
            assert!(bound <= least, "seed {seed}, {goal:?}");
            shares.push(bound / least);
        }
    }
    let mean = shares.iter().sum::<f64>() / shares.len() as f64;
    assert!(mean > 0.85, "the bound is {mean} of the least cost");
}

#[test]
fn the_scout_keeps_to_the_goal_and_mostly_finds_the_optimum() {
    let (mut hits, mut all) = (0, 0);
    for seed in seeds(5) {
        let (mut problem, rows) = case(
            seed,
            Size {
                activities: 6,
                options: 3,
                points: 3,
            },
        );
        let (network, settings) = (lower(&problem), settings(1, Stop::default()));
        for goal in goals() {
            problem.goal = goal.clone();
            let merits = rows
                .iter()
                .filter_map(|it| Some((&it.1, merit(&problem, &it.0, &it.2)?)));
            let best = merits.clone().map(|it| it.1).reduce(f64::max);
            let scout = Scout::new(&problem, &network, &settings);
            let found = scout.search(&goal, &Terms::of(&problem).slack, None, 0.0, &settings.stop);
            let reached = found.map(|found| {
                let row = merits.clone().find(|it| *it.0 == found);
                row.expect("it is affordable and meets the goal").1
            });
            all += 1;
            hits += usize::from(
                best.is_none_or(|best| reached.is_some_and(|it| it >= best - 1e-3 * best.abs())),
            );
            let shown = settings.watch.standing().best.map(|it| sign(&goal) * it);
            assert!(
                reached.is_none_or(|it| (it - shown.unwrap()).abs() <= 1e-9 * it.abs()),
                "seed {seed}, {goal:?}"
            );
        }
    }
    assert!(hits * 10 >= all * 9, "{hits} of {all}");
}

#[test]
fn a_walk_prices_each_option_as_a_whole_pass_would() {
    let mut priced = 0;
    for seed in seeds(100) {
        let random = &mut Random::new(seed, 1);
        let problem = problem(
            random,
            Size {
                activities: 14,
                options: 3,
                points: 3,
            },
        );
        let network = lower(&problem);
        let payoff = Terms::of(&problem).payoff(&Goal::Mean);
        let scenarios =
            Scenarios::new(&network, &payoff, seed, (32, usize::MAX), &Stop::default()).unwrap();
        let (mut walk, mut plain) = (
            Walk::new(&network, &scenarios),
            Pricer::new(&network, &scenarios),
        );
        let mut chosen = vec![0; network.decisions.len()];
        for _ in 0..2 {
            walk.pass(&mut chosen, &scenarios.loss, |chosen, decision, losses| {
                let mut changed = chosen.to_vec();
                changed[decision] = random.below(network.decisions[decision].options.len());
                let whole = plain.load(&scenarios.columns(&changed), &scenarios.loss);
                // A coarse unit rounds, and may saturate, in another order.
                assert!(
                    (losses(changed[decision]) - whole).abs() <= 1e-3 * whole,
                    "seed {seed}"
                );
                priced += 1;
                changed[decision]
            });
        }
    }
    assert!(priced > 1000, "only {priced} options were priced");
}

#[test]
fn the_lower_bound_survives_more_paths_than_a_float_has_digits() {
    let mut problem = chain(&mut Random::new(0, 1));
    let layer = |index: usize| {
        let link = |predecessor| Link {
            predecessor,
            from: End::Finish,
            to: End::Start,
            lag: 0,
        };
        let before = (index / 3).checked_sub(1).into_iter();
        Activity {
            links: before
                .flat_map(|it| [3 * it + index % 3, 3 * it + (index + 1) % 3])
                .map(link)
                .collect(),
            ..Activity::default()
        }
    };
    let parts = [1u8, 7, 2].map(Into::into).into();
    let only = Choice {
        spend: vec![0; problem.resources.len()],
        distribution: Arc::new(Distribution::from_weights(vec![1, 2, 4], parts)),
    };
    problem.activities = (0..270).map(layer).collect();
    problem.decisions = vec![vec![only]; 270];
    problem.order = (0..270).collect();
    let relaxation = Relaxation {
        side: Side::Late,
        due: None,
        keep: 0.0,
        waste: 0.0,
    };
    let law = by_sweep(
        &lower(&problem),
        &draws_of(&problem, &[0; 270]),
        Span::EVERYTHING,
        Some(relaxation),
    );
    assert!((law.by(360) - 1.0).abs() < 1e-9, "{}", law.by(360));
}
