//! A frontier as JSON. Scripts rely on these names: add fields, but never change or drop one.

use serde::{Serialize, Serializer};

use super::{Frontier, Row};
use crate::model::Goal;
use crate::render::solution::Solution;
use crate::render::solution::json::{Amounts, Heading, note_name};

impl Serialize for Frontier {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (frame, curve) = (&self.frame, &self.curve);
        let has_mark = matches!(frame.model.problem.goal, Goal::Spend { .. });
        let mark = curve.mark.map(|mark| Mark {
            index: mark.point,
            proven: mark.proven,
        });
        Document {
            heading: frame.heading(curve.status),
            budget: frame.amounts(frame.budgets()),
            complete: self.is_complete(),
            thinned: self.is_thinned(),
            points_limit: self.limit,
            first_to_reach: has_mark.then_some(mark),
            points: Points(self),
            notes: curve.notes.iter().map(note_name).collect(),
        }
        .serialize(serializer)
    }
}

#[derive(Serialize)]
#[serde(rename = "Frontier")]
struct Document<'a> {
    #[serde(flatten)]
    heading: Heading<'a>,
    budget: Amounts<'a>,
    complete: bool,
    thinned: bool,
    points_limit: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    first_to_reach: Option<Option<Mark>>,
    points: Points<'a>,
    notes: Vec<&'static str>,
}

#[derive(Serialize)]
struct Mark {
    index: usize,
    proven: bool,
}

/// Written one at a time, since each holds a copy of the model.
struct Points<'a>(&'a Frontier);

#[derive(Serialize)]
struct Point<'a> {
    #[serde(flatten)]
    solution: Solution,
    changes: Vec<Change<'a>>,
}

#[derive(Serialize)]
struct Change<'a> {
    name: &'a str,
    from: usize,
    from_label: Option<&'a str>,
    to: usize,
    to_label: Option<&'a str>,
}

impl Serialize for Points<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (frontier, frame) = (self.0, &self.0.frame);
        serializer.collect_seq(frontier.rows().map(|row: Row| {
            let change = |&(decision, was): &(usize, usize)| {
                let [from, to] =
                    [was, row.best.allocation[decision]].map(|it| frame.pick(decision, it));
                Change {
                    name: to.name,
                    from: from.option,
                    from_label: from.label,
                    to: to.option,
                    to_label: to.label,
                }
            };
            Point {
                solution: frontier.solution(row.answer),
                changes: row.changes.iter().map(change).collect(),
            }
        }))
    }
}
