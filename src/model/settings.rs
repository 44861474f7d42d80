//! The statements that hold for the whole model: step, dates, due and goal.

use jiff::civil::Date;

use super::context::Context;
use super::eval::Value;
use super::number::{ratio, show, show_share};
use super::outline::twice;
use super::{Calendar, Goal, Rational};
use crate::diagnostic::{Code, Diagnostic, Span, quote};
use crate::syntax::ast::{self, Expr, Name};

/// Which end of a day its date stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Moment {
    /// The morning.
    NotBefore,
    /// The evening.
    Due,
}

impl<'a> Context<'a> {
    pub fn step(&mut self) -> Option<Rational> {
        let step = self.written_step()?;
        (!self.outline.may_have_lost("step")).then_some(step)
    }

    /// The step, going by the statements that could be read.
    pub fn written_step(&mut self) -> Option<Rational> {
        match self.outline.step {
            Some(step) => self.positive(step, "the step"),
            None => Some(Rational::ONE),
        }
    }

    /// The calendar, if the model has a `start` and both are sound.
    pub fn calendar(&mut self) -> Option<Calendar> {
        let start = self.outline.start.and_then(|start| self.date(start));
        let mut week = [true, true, true, true, true, false, false];
        let mut holidays = Vec::new();
        if let Some((calendar, span)) = self.outline.calendar {
            self.require_start("a calendar", span);
            if !calendar.days.is_empty() {
                let is_in = |day, &(first, last): &(usize, usize)| {
                    (day + 7 - first) % 7 <= (last + 7 - first) % 7
                };
                week =
                    std::array::from_fn(|day| calendar.days.iter().any(|range| is_in(day, range)));
            }
            holidays.extend(
                calendar
                    .holidays
                    .iter()
                    .filter_map(|range| self.holiday(range)),
            );
        }
        self.check_unit(start?);
        Some(Calendar::new(start?, week, holidays))
    }

    fn holiday(&mut self, (first, last): &(Expr<'a>, Option<Expr<'a>>)) -> Option<(Date, Date)> {
        let last = last.as_ref().unwrap_or(first);
        let (from, to) = self.date(first).zip(self.date(last))?;
        if from <= to {
            return Some((from, to));
        }
        let error = Diagnostic::new(Code::BadDate, "these holidays end before they begin");
        let error = error.label(first.span.to(last.span), "runs backwards");
        let error = error.hint(format!("check the years, or write `{to}..{from}`"));
        self.sink
            .fail(error.replacements([format!("{to}..{from}")]))
    }

    fn check_unit(&mut self, start: Date) {
        let others = [
            "second", "minute", "min", "hour", "hr", "h", "week", "wk", "month", "quarter", "year",
        ];
        let is_other =
            |unit: &Name| others.contains(&unit.text.to_lowercase().trim_end_matches('s'));
        if let Some(unit) = self.outline.unit.filter(is_other) {
            let message = format!(
                "dates count working days from {start}, but the unit is {}",
                quote(unit.text)
            );
            let warning = Diagnostic::new(Code::UnitNotDays, message)
                .label(unit.span, "only a label: each of these counts as one day")
                .hint("give the times in days and write `unit days`, or remove `start`");
            self.sink.push(warning);
        }
    }

    /// Reports, once, that `what` at `span` needs a `start` if the model has none.
    fn require_start(&mut self, what: &str, span: Span) {
        let is_missing = self.outline.start.is_none() && !self.outline.may_have_lost("start");
        if is_missing && !std::mem::replace(&mut self.has_missed_start, true) {
            let message = format!("{what} needs a start date, and the model has none");
            let error =
                Diagnostic::new(Code::MissingStart, message).label(span, "counted from when?");
            (self.sink).push(error.hint("add the first day of work, like `start 2027-01-04`"));
        }
    }

    /// A time, given as a number or as a date.
    pub fn time(
        &mut self,
        expr: &Expr<'a>,
        moment: Moment,
        calendar: Option<&Calendar>,
    ) -> Option<Rational> {
        let date = match self.value(expr)? {
            Value::Date(date) => date,
            Value::Number(time) => return self.refuse_negative(time, "a time", expr.span),
            other => return self.wrong_kind("a number or a date", &other, expr.span),
        };
        self.require_start("a date", expr.span);
        let (calendar, start) = calendar.zip(self.outline.start)?;
        match moment {
            Moment::NotBefore => Some(calendar.morning(date).into()),
            Moment::Due if date >= calendar.start() => Some(calendar.evening(date).into()),
            Moment::Due => self.sink.fail(
                Diagnostic::new(Code::BadDate, "the project is due before it starts")
                    .label(expr.span, "due here")
                    .label(start.span, "starts here")
                    .hint(format!("use {} or a later date", calendar.start())),
            ),
        }
    }

    /// The goal, which may need a due date only if the model `has_due` or states no goal.
    pub fn goal(&mut self, has_due: bool) -> Option<Goal> {
        let Some((goal, span)) = self.outline.goal else {
            return Some(Goal::Probability);
        };
        let goal = match goal {
            ast::Goal::Probability => Goal::Probability,
            ast::Goal::Mean => Goal::Mean,
            ast::Goal::Spend(confidence) => Goal::Spend {
                confidence: self.confidence(confidence)?,
            },
            ast::Goal::Finish(confidence) => Goal::Finish {
                confidence: self.confidence(confidence)?,
            },
            ast::Goal::Cost(rates) => {
                let [overhead, penalty, reward] =
                    ["overhead", "penalty", "reward"].map(|name| self.rate(name, rates));
                Goal::Cost {
                    overhead: overhead?,
                    penalty: penalty?,
                    reward: reward?,
                }
            }
        };
        if goal.needs_due() && !has_due && !self.outline.may_have_lost("due") {
            let error = Diagnostic::missing_due("this goal");
            return self
                .sink
                .fail(error.label(span, "measured against the due date"));
        }
        Some(goal)
    }

    fn confidence(&mut self, expr: &Expr<'a>) -> Option<Rational> {
        let confidence = self.number(expr)?;
        if confidence > Rational::ZERO && confidence <= Rational::ONE {
            return Some(confidence);
        }
        let is_percentage = confidence > Rational::ONE && confidence <= ratio(100, 1);
        let lacks_sign = is_percentage && !expr.span.of(self.text).contains('%');
        let meant = lacks_sign.then(|| format!("{}%", show(&confidence)));
        let hint = match &meant {
            Some(meant) => format!("did you mean `{meant}`?"),
            None => "use a chance such as `90%`".to_owned(),
        };
        let error = Diagnostic::new(
            Code::OutOfRange,
            "a confidence is above 0% and at most 100%",
        );
        let label = format!("this is {}", show_share(&confidence));
        let error = error.label(expr.span, label).hint(hint);
        (self.sink).fail(error.replacements(meant.filter(|meant| !meant.contains('/'))))
    }

    fn rate(&mut self, name: &str, rates: &[(Name<'a>, Expr<'a>)]) -> Option<Rational> {
        let mut given = rates.iter().filter(|(keyword, _)| keyword.text == name);
        let Some((first, rate)) = given.next() else {
            return Some(Rational::ZERO);
        };
        for (again, _) in given {
            let error = twice(format!("`{name}` is given twice"), first.span, again.span);
            self.sink.push(error.hint("remove one of them"));
        }
        self.not_negative(rate, &format!("the {name}"))
    }
}
