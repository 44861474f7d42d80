//! Says in the model's days what a placed activity is.

use super::clock;
use super::place::{Bound, Placer};
use super::{Activity, Calendars, Kind};
use crate::import::schedule::{Estimate, Link, Mode, Task};
use crate::model::{End, Rational};

impl Placer<'_> {
    /// Gives a placed activity's `task` its duration and bounds. Those that push it to `latest`
    /// take in any wait for its calendar.
    pub(super) fn express(
        &mut self,
        index: usize,
        mut task: Task,
        bounds: &[Bound],
        latest: i64,
    ) -> Vec<Task> {
        let activity = &self.plan.activities[index];
        let start = self.axis.time(self.placed[index].start);
        let finish = self.axis.time(self.placed[index].finish);
        let [mut least, mut start_date, mut finish_date] = [Rational::ZERO; 3];
        for bound in bounds {
            let is_on_start = bound.end == End::Start || activity.work == 0;
            let own = if is_on_start { &start } else { &finish }.clone();
            let time = match self.push(activity, bound) == latest {
                true => own,
                false => self.axis.time(bound.moment).min(own),
            };
            let Some((link, predecessor)) = bound.link else {
                let date = if is_on_start {
                    &mut start_date
                } else {
                    &mut finish_date
                };
                *date = time.max(date.clone());
                continue;
            };
            let from = &self.placed[predecessor];
            let lag = match from.is_settled {
                true => time.max(Rational::ZERO) - &from.least,
                false => time - self.axis.time(from.at(link.from)),
            };
            if is_on_start {
                least = least.max(&from.least + &lag);
            }
            task.links.push(Link {
                lag,
                ..link.clone()
            });
        }
        if start_date > least || activity.not_before.is_some() {
            task.not_before = Some(start_date.clone());
        }
        self.placed[index].least = least.max(start_date);
        if activity.work > 0 {
            let estimate = Estimate::fixed(finish - start);
            task.modes.push(Mode {
                spend: Vec::new(),
                label: None,
                estimate,
            });
        }
        if activity.work > 0 || activity.kind == Kind::StartMilestone {
            self.count_calendar(activity);
        }
        if finish_date.is_zero() {
            return vec![task];
        }
        // The language bounds a finish only by another task.
        let date = Task {
            id: task.id.as_ref().map(|it| format!("{it}_earliest_finish")),
            section: task.section.clone(),
            not_before: Some(finish_date),
            ..Task::new(format!("{}\n(earliest finish)", task.key), task.place)
        };
        task.links.push(Link {
            to: End::Finish,
            ..Link::after(date.key.clone(), task.place)
        });
        vec![date, task]
    }

    /// A milestone with no links, that has an activity's names and stated dates.
    pub(super) fn outline(&self, activity: &Activity) -> Task {
        let Task {
            key,
            id,
            title,
            place,
            section,
            ..
        } = &activity.task;
        let stated = activity.stated.filter(|_| activity.is_to_do());
        let comment = match (activity.actual_start, activity.actual_finish) {
            (_, Some(finish)) => Some(format!("Completed {}.", clock::show(finish))),
            (Some(start), _) => Some(format!(
                "Under way since {}; this is what remains.",
                clock::show(start)
            )),
            _ => None,
        };
        Task {
            id: id.clone(),
            title: title.clone(),
            section: section.clone(),
            comment,
            stated: stated.map(|it| (self.axis.stated(it.0), self.axis.stated(it.1))),
            ..Task::new(key.clone(), *place)
        }
    }

    fn count_calendar(&mut self, activity: &Activity) {
        let what = match activity.calendar {
            own if self.axis.follows(own) => return,
            Calendars::ELAPSED => {
                "elapsed durations become working days, which is exact only at their planned dates"
            }
            _ => {
                "durations on other calendars become days of the model's, which is exact only at their planned dates"
            }
        };
        self.remarks.lose(what, "task", &activity.task.key);
    }
}
