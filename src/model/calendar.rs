//! Working days and their dates.

use jiff::civil::Date;

use super::Rational;

/// Counts time in working days from the project's start.
#[derive(Clone, Debug)]
pub(crate) struct Calendar {}

impl Calendar {
    /// The working day on which something that ends at `time` ends; `None` past the last date.
    pub fn finish_date(&self, _time: &Rational) -> Option<Date> {
        None
    }

    /// The working day on which something that starts at `time` starts; `None` past the last date.
    pub fn start_date(&self, _time: &Rational) -> Option<Date> {
        None
    }
}
