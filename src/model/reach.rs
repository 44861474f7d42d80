//! Bounds on when the project can finish, whatever is chosen and whatever is drawn.

use super::context::Context;
use super::limits::{self, Excess};
use super::number::show;
use super::{Distribution, End, Goal, Model, Problem, Rational, Tick};
use crate::diagnostic::{Code, Diagnostic, Span};

/// Refuses a network in which some path could pass 2^53 ticks.
pub(super) fn check_range(cx: &mut Context, problem: &Problem) -> Option<()> {
    let longest = durations(problem, Extreme::Latest);
    let mut reach = vec![0; longest.len()];
    for &index in &problem.order {
        let activity = &problem.activities[index];
        let ready = activity
            .links
            .iter()
            .map(|link| reach[link.predecessor] + link.lag.abs());
        reach[index] = ready
            .fold(activity.not_before, Tick::max)
            .saturating_add(longest[index]);
        if reach[index] > limits::WHOLE {
            return cx.within(Err(Excess::Range), cx.outline.items[index].name.span);
        }
    }
    Some(())
}

/// Warns of a due date that leaves nothing to decide.
pub(super) fn warn_of_due(cx: &mut Context, model: &Model, span: Span) {
    let problem = &model.problem;
    let is_judged = matches!(problem.goal, Goal::Probability | Goal::Spend { .. });
    let Some(due) = problem.due_tick().filter(|_| is_judged) else {
        return;
    };
    let durations = [Extreme::Earliest, Extreme::Latest].map(|extreme| durations(problem, extreme));
    let earliest = finish(problem, &durations[0], &durations[1]);
    let latest = finish(problem, &durations[1], &durations[0]);
    let shown = |ticks: Tick| {
        let time = &problem.tick * Rational::from(ticks);
        match model
            .calendar
            .as_ref()
            .and_then(|calendar| calendar.finish_date(&time))
        {
            Some(date) => format!("{} ({date})", show(&time)),
            None => show(&time),
        }
    };
    let warning = if earliest > due {
        Diagnostic::new(Code::DueTooEarly, "no allocation can meet this due date")
            .label(span, "the chance is 0 whatever is spent")
            .hint(format!(
                "the project can't finish before {}; move the date, or add faster options",
                shown(earliest)
            ))
    } else if latest <= due {
        Diagnostic::new(Code::DueTooLate, "no allocation can miss this due date")
            .label(span, "the chance is 100% whatever is spent")
            .hint(format!("the project always finishes by {}, so the cheapest options win; try an earlier date", shown(latest)))
    } else {
        return;
    };
    cx.sink.push(warning);
}

#[derive(Clone, Copy)]
enum Extreme {
    Earliest,
    Latest,
}

/// The shortest or the longest duration of each activity, with its risks.
fn durations(problem: &Problem, extreme: Extreme) -> Vec<Tick> {
    let draws = problem.decisions.iter().map(|options| {
        let distributions = options.iter().map(|choice| &*choice.distribution);
        match extreme {
            Extreme::Earliest => distributions.map(Distribution::min).min(),
            Extreme::Latest => distributions.map(Distribution::max).max(),
        }
    });
    let draws: Vec<Tick> = draws.map(Option::unwrap_or_default).collect();
    let hit = |&risk: &usize| {
        (
            problem.risks[risk].effect,
            draws[problem.risk_decision(risk)],
        )
    };
    let activities = problem.activities.iter().zip(&draws);
    activities
        .map(|(activity, &own)| problem.duration(own, activity.risks.iter().map(hit)))
        .collect()
}

/// A bound on the finish, from the side on which `near` bounds the durations.
///
/// A finish only grows with the activity's duration. But a start that a bound on the finish holds
/// back shrinks with it, so that takes the duration from the `far` side.
fn finish(problem: &Problem, near: &[Tick], far: &[Tick]) -> Tick {
    let (mut starts, mut finishes) = (vec![0; near.len()], vec![0; near.len()]);
    for &index in &problem.order {
        let activity = &problem.activities[index];
        let (mut start, mut finish) = (activity.not_before, 0);
        for link in &activity.links {
            let time = match link.from {
                End::Start => starts[link.predecessor],
                End::Finish => finishes[link.predecessor],
            };
            let bound = match link.to {
                End::Start => &mut start,
                End::Finish => &mut finish,
            };
            *bound = (time + link.lag).max(*bound);
        }
        starts[index] = start.max(finish - far[index]);
        finishes[index] = finish.max(start + near[index]);
    }
    finishes.into_iter().max().unwrap_or(0)
}
