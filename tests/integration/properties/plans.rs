//! The path-activity matrix against the meaning of a path.

use std::collections::BTreeSet;

use pertc::Method;
use proptest::prelude::*;
use proptest::test_runner::TestCaseResult;
use serde_json::json;

use super::generate::{Aim, Shape, projects};
use super::oracle::{self, Times, combinations, outcomes};
use super::project::{Choice, Number, Project};
use super::{check, compile};

#[test]
fn the_longest_listed_path_is_the_finish() {
    let projects = projects(Aim::Mean, &[Shape::Tangle, Shape::Fork], 0.6);
    check(100, projects, paths_decide_the_finish);
}

fn paths_decide_the_finish(project: &Project) -> TestCaseResult {
    let plan = compile(project).plan(Method::Auto);
    let index = |name: &&str| name[1..].parse::<usize>().unwrap();
    let paths = Vec::from_iter(
        plan.paths()
            .map(|path| Vec::from_iter(path.iter().map(index))),
    );
    prop_assert_eq!(&json!(plan)["paths"], &paths.len().to_string());
    prop_assert_eq!(BTreeSet::from_iter(&paths).len(), paths.len());

    let everything = Vec::from_iter(0..project.activities.len());
    let decisions = project.decisions();
    for options in combinations(decisions.iter().map(Vec::len)) {
        let chosen: Vec<&Choice> = decisions.iter().zip(options).map(|(d, o)| &d[o]).collect();
        for (draws, _) in outcomes(&chosen) {
            let along = |path: &Vec<usize>| run(project, path, &draws).remove(path.last()?);
            let longest = paths.iter().filter_map(along).map(|times| times.1).max();
            let times = run(project, &everything, &draws);
            prop_assert_eq!(longest, times.into_values().map(|times| times.1).max());
        }
    }
    Ok(())
}

/// The times of `activities` if there were no others.
fn run(project: &Project, activities: &[usize], draws: &[&Number]) -> Times {
    let mut times = Times::new();
    oracle::run(project, activities, |decision| draws[decision], &mut times);
    times
}
