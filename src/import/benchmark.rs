//! The research formats: PSPLIB with its relative MMLIB, and Patterson.

use super::links::{MAX_TASKS, too_many_tasks};
use super::schedule::{Estimate, Link, Mode, Resource, Schedule, Stated, Task};
use super::{Fault, Place};
use crate::diagnostic::{counted, quote};
use crate::model::Rational;

/// The most resources of a file, of all kinds.
const MAX_RESOURCES: usize = 1000;
const RENEWABLE: &str = "renewable resources are left out, so no task waits for one";

/// The whole numbers of some lines, one after another.
struct Numbers<'a> {
    words: Box<dyn Iterator<Item = (usize, &'a str)> + 'a>,
    /// Where the last was.
    place: Place,
}

/// Reads `.sm` and `.mm` files. Non-renewable resources become budgets.
pub(super) fn psplib(text: &str) -> Result<Schedule, Fault> {
    let count = |label: &str| {
        let mut settings =
            lines(text).filter_map(|(number, line)| Some((number, line.split_once(':')?)));
        let (number, (_, value)) = settings.find(|it| {
            it.1.0
                .trim_start_matches([' ', '\t', '-'])
                .starts_with(label)
        })?;
        Some(Numbers::of(std::iter::once((number, value))).count("a count", MAX_TASKS))
    };
    let jobs =
        count("jobs").ok_or_else(|| Fault::new("there is no line that counts the `jobs`"))??;
    let [renewable, consumed, doubly] =
        ["renewable", "nonrenewable", "doubly"].map(|it| count(it).unwrap_or(Ok(0)));
    let (renewable, consumed, doubly) = (renewable?, consumed?, doubly?);
    let resources = renewable + consumed + doubly;
    if resources > MAX_RESOURCES {
        return Err(Fault::new(format!(
            "a file may have {}",
            counted(MAX_RESOURCES, "resource")
        )));
    }

    let mut schedule = Schedule::default();
    let mut numbers = section(text, "PRECEDENCERELATIONS")?;
    let (mut mode_counts, mut links) = (Vec::new(), Vec::new());
    for job in 1..=jobs {
        numbers.expect(job, "job")?;
        schedule.tasks.push(Task::new(key(job), numbers.place));
        mode_counts.push(numbers.count("the number of modes", MAX_TASKS)?);
        numbers.successors(job, jobs, &mut links)?;
    }
    numbers.end(&counted(jobs, "job"))?;
    let mut numbers = section(text, "REQUESTS/DURATIONS")?;
    for (index, (task, modes)) in schedule.tasks.iter_mut().zip(mode_counts).enumerate() {
        numbers.expect(index + 1, "job")?;
        for mode in 1..=modes {
            numbers.expect(mode, "mode")?;
            let mut mode = numbers.mode(resources)?;
            mode.spend.drain(..renewable);
            mode.spend.truncate(consumed);
            task.modes.push(mode);
        }
    }
    numbers.end(&counted(jobs, "job"))?;
    let mut numbers = section(text, "RESOURCEAVAILABILITIES")?;
    for index in 0..resources {
        let limit = numbers.next("a resource's availability")?;
        match index.checked_sub(renewable) {
            None => schedule
                .remarks
                .lose(RENEWABLE, "resource", &format!("R{}", index + 1)),
            Some(index) if index >= consumed => {
                let what = "doubly constrained resources are left out";
                schedule
                    .remarks
                    .lose(what, "resource", &format!("D{}", index - consumed + 1));
            }
            Some(index) => schedule.resources.push(Resource {
                name: Some(format!("N{}", index + 1)),
                budget: Some(limit.into()),
            }),
        }
    }
    if let Ok(numbers) = section(text, "PROJECTINFORMATION") {
        project_information(numbers, &mut schedule)?;
    }
    Ok(linked(schedule, links))
}

/// Reads `.rcp` files, whose resources are all renewable.
pub(super) fn patterson(text: &str) -> Result<Schedule, Fault> {
    let mut numbers = Numbers::of(lines(text));
    let jobs = numbers.next("the number of jobs")?;
    let jobs = usize::try_from(jobs).ok().filter(|&it| it <= MAX_TASKS);
    let jobs = jobs.ok_or_else(|| too_many_tasks().at(numbers.place))?;
    let resources = numbers.count("the number of resources", MAX_RESOURCES)?;
    let (mut schedule, mut links) = (Schedule::default(), Vec::new());
    for index in 1..=resources {
        numbers.next("a resource's availability")?;
        schedule
            .remarks
            .lose(RENEWABLE, "resource", &format!("R{index}"));
    }
    for job in 1..=jobs {
        let mode = numbers.mode(resources)?;
        let mut task = Task::new(key(job), numbers.place);
        task.modes.push(Mode {
            spend: Vec::new(),
            ..mode
        });
        schedule.tasks.push(task);
        numbers.successors(job, jobs, &mut links)?;
    }
    numbers.end(&counted(jobs, "job"))?;
    Ok(linked(schedule, links))
}

/// Takes the release date, the due date and the finish with the shortest modes.
fn project_information(mut numbers: Numbers, schedule: &mut Schedule) -> Result<(), Fault> {
    let labels = [
        "`pronr.`",
        "`#jobs`",
        "`rel.date`",
        "`duedate`",
        "`tardcost`",
        "`MPM-Time`",
    ];
    let [_, _, release, due, penalty, finish] = labels.map(|label| numbers.next(label));
    let (release, due, penalty, finish) = (release?, due?, penalty?, finish?);
    schedule
        .tasks
        .iter_mut()
        .for_each(|it| it.not_before = Some(release.into()));
    schedule.due = Some(due.into());
    schedule.finish = Some(Stated {
        time: (Rational::from(release) + Rational::from(finish)),
        text: format!("MPM-Time of {finish}"),
    });
    if penalty > 0 {
        schedule.remarks.note(format!(
            "to count the cost of tardiness, add `goal minimize cost with penalty {penalty}`"
        ));
    }
    Ok(())
}

/// Gives each successor its links, and makes milestones of the jobs that take nothing.
fn linked(mut schedule: Schedule, links: Vec<(usize, Link)>) -> Schedule {
    for (successor, link) in links {
        schedule.tasks[successor - 1].links.push(link);
    }
    for task in &mut schedule.tasks {
        if matches!(&task.modes[..], [only] if only.estimate.high.is_zero() && only.spend.iter().all(Rational::is_zero))
        {
            task.modes.clear();
        }
    }
    schedule
}

fn key(job: usize) -> String {
    format!("a{job}")
}

fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let ending = if text.contains('\n') { '\n' } else { '\r' };
    (1..).zip(text.split(ending))
}

/// The numbers between a heading's column names and the next rule of stars.
fn section<'a>(text: &'a str, heading: &str) -> Result<Numbers<'a>, Fault> {
    let mut lines = lines(text);
    let is_heading = |line: &str| {
        line.split_whitespace()
            .collect::<String>()
            .starts_with(heading)
    };
    let Some((number, _)) = lines.find(|it| is_heading(it.1)) else {
        return Err(Fault::new(format!("there is no section `{heading}`"))
            .hint("check that the file is whole"));
    };
    let body = lines.take_while(|it| !it.1.trim_start().starts_with('*'));
    let rows = body.skip_while(|it| {
        !it.1
            .trim_start()
            .starts_with(|first: char| first.is_ascii_digit())
    });
    Ok(Numbers {
        place: Place::Line(number),
        ..Numbers::of(rows)
    })
}

impl<'a> Numbers<'a> {
    fn of(lines: impl Iterator<Item = (usize, &'a str)> + 'a) -> Self {
        let words = lines
            .flat_map(|(number, line)| line.split_whitespace().map(move |word| (number, word)));
        Self {
            // DOS ends a file with a mark.
            words: Box::new(words.filter(|it| it.1 != "\u{1a}")),
            place: Place::Line(1),
        }
    }

    fn next(&mut self, what: &str) -> Result<u64, Fault> {
        let Some((line, word)) = self.words.next() else {
            return Err(
                Fault::new(format!("expected {what} after this, but the numbers end"))
                    .at(self.place),
            );
        };
        self.place = Place::Line(line);
        word.parse().map_err(|_| {
            Fault::new(format!(
                "expected {what} as a whole number, not {}",
                quote(word)
            ))
            .at(self.place)
        })
    }

    fn count(&mut self, what: &str, most: usize) -> Result<usize, Fault> {
        let count = self.next(what)?;
        let held = usize::try_from(count).ok().filter(|&it| it <= most);
        held.ok_or_else(|| {
            Fault::new(format!("{what} may be {most} at most, not {count}")).at(self.place)
        })
    }

    fn expect(&mut self, number: usize, noun: &str) -> Result<(), Fault> {
        match self.next(&format!("{noun} {number}"))? {
            found if found == number as u64 => Ok(()),
            found => Err(Fault::new(format!("expected {noun} {number}, not {found}"))
                .at(self.place)
                .hint("check the counts on this line and the one before")),
        }
    }

    fn end(&mut self, after: &str) -> Result<(), Fault> {
        self.words.next().map_or(Ok(()), |(line, word)| {
            Err(
                Fault::new(format!("{} is left over after {after}", quote(word)))
                    .at(Place::Line(line)),
            )
        })
    }

    /// A duration, and a demand for each resource.
    fn mode(&mut self, resources: usize) -> Result<Mode, Fault> {
        let estimate = Estimate::fixed(self.next("a duration")?.into());
        let demands = (0..resources).map(|_| self.next("a resource's demand").map(Rational::from));
        Ok(Mode {
            spend: demands.collect::<Result<_, _>>()?,
            label: None,
            estimate,
        })
    }

    fn successors(
        &mut self,
        job: usize,
        jobs: usize,
        links: &mut Vec<(usize, Link)>,
    ) -> Result<(), Fault> {
        for _ in 0..self.count("the number of successors", jobs)? {
            match self.next("a successor")? {
                found if (1..=jobs as u64).contains(&found) => {
                    links.push((found as usize, Link::after(key(job), self.place)))
                }
                found => {
                    let message =
                        format!("job {job} has the successor {found}, but there is no such job");
                    return Err(Fault::new(message).at(self.place));
                }
            }
        }
        Ok(())
    }
}
