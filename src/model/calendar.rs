//! Working days and their dates.

use dashu_int::IBig;
use jiff::SignedDuration;
use jiff::civil::Date;

use super::Rational;

/// Counts time in working days from the project's start.
#[derive(Clone, Debug)]
pub(crate) struct Calendar {
    start: Date,
    /// Which days of the week are worked, beginning with that of `start`.
    week: [bool; 7],
    /// In order, and apart from each other.
    breaks: Vec<Break>,
}

/// A run of holidays, counted in days that would otherwise be worked.
#[derive(Clone, Debug)]
struct Break {
    first: i64,
    end: i64,
    /// How many days earlier breaks have taken.
    lost_before: i64,
}

impl Calendar {
    /// The working day on which something that ends at `time` ends; `None` past the last date.
    pub fn finish_date(&self, time: &Rational) -> Option<Date> {
        self.working_day(time.ceil() - IBig::ONE)
    }

    /// The working day on which something that starts at `time` starts; `None` past the last date.
    pub fn start_date(&self, time: &Rational) -> Option<Date> {
        self.working_day(time.floor())
    }

    /// `week` begins on Monday, and each range of `holidays` includes both its ends.
    pub fn new(start: Date, mut week: [bool; 7], mut holidays: Vec<(Date, Date)>) -> Self {
        week.rotate_left(
            start
                .weekday()
                .to_monday_zero_offset()
                .unsigned_abs()
                .into(),
        );
        let mut calendar = Self {
            start,
            week,
            breaks: Vec::new(),
        };
        holidays.sort();
        for (first, last) in holidays {
            let first = calendar.weekdays_in(calendar.offset(first));
            let end = calendar.weekdays_in(calendar.offset(last) + 1);
            let lost_before = match calendar.breaks.last_mut() {
                Some(earlier) if first <= earlier.end => {
                    earlier.end = earlier.end.max(end);
                    continue;
                }
                Some(earlier) => earlier.lost_before + earlier.end - earlier.first,
                None => 0,
            };
            calendar.breaks.push(Break {
                first,
                end,
                lost_before,
            });
        }
        calendar
    }

    pub fn start(&self) -> Date {
        self.start
    }

    /// The time at which `date` begins; 0 for any before the start.
    pub fn morning(&self, date: Date) -> i64 {
        self.worked_in(self.offset(date))
    }

    /// The time at which `date` ends.
    pub fn evening(&self, date: Date) -> i64 {
        self.worked_in(self.offset(date) + 1)
    }

    /// The date of the working day that has `index` others before it.
    fn working_day(&self, index: IBig) -> Option<Date> {
        let index = i64::try_from(index.max(IBig::ZERO)).ok()?;
        let (mut low, mut high) = (0, self.offset(Date::MAX) + 1);
        while low < high {
            let middle = low.midpoint(high);
            if self.worked_in(middle + 1) > index {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        let elapsed = SignedDuration::from_hours(24 * low);
        self.start.checked_add(elapsed).ok()
    }

    fn offset(&self, date: Date) -> i64 {
        date.duration_since(self.start).as_hours() / 24
    }

    /// How many of the first `days` days are worked.
    fn worked_in(&self, days: i64) -> i64 {
        let weekdays = self.weekdays_in(days);
        let begun = self.breaks.partition_point(|run| run.first < weekdays);
        let lost = |run: &Break| run.lost_before + run.end.min(weekdays) - run.first;
        weekdays - self.breaks[..begun].last().map_or(0, lost)
    }

    /// How many of the first `days` days would be worked without holidays.
    fn weekdays_in(&self, days: i64) -> i64 {
        let worked = (0..).zip(self.week).filter(|&(_, is_worked)| is_worked);
        worked.map(|(day, _)| (days.max(0) + 6 - day) / 7).sum()
    }
}
