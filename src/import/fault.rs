//! Why a file can't be imported, and where in it the cause is.

use std::fmt;

/// How many faults are listed before the rest are only counted.
const MOST_LISTED: usize = 20;

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub message: String,
    pub place: Option<Place>,
    pub hint: Option<String>,
    /// Whether a flag is wrong or missing, and the file is not to blame.
    pub is_about_call: bool,
}

/// A place in the source, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Line(usize),
    Row(usize),
    /// A row and a column.
    Cell(usize, usize),
}

/// One or more faults.
#[derive(Clone, Debug)]
pub(crate) struct Faults {
    pub listed: Vec<Fault>,
    pub more: usize,
}

impl Fault {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            place: None,
            hint: None,
            is_about_call: false,
        }
    }

    pub(super) fn at(self, place: Place) -> Self {
        Self {
            place: Some(place),
            ..self
        }
    }

    pub(super) fn hint(self, hint: impl Into<String>) -> Self {
        Self {
            hint: Some(hint.into()),
            ..self
        }
    }
}

impl Place {
    /// The line or row, and the column where there is one.
    pub fn coordinates(self) -> (usize, Option<usize>) {
        match self {
            Self::Line(line) | Self::Row(line) => (line, None),
            Self::Cell(row, column) => (row, Some(column)),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Row(row) => write!(f, "row {row}"),
            Self::Cell(row, column) => write!(f, "cell {}{row}", super::table::letters(column - 1)),
        }
    }
}

impl Faults {
    /// Fails if there are any `faults`.
    pub(super) fn check(faults: impl IntoIterator<Item = Fault>) -> Result<(), Self> {
        let mut faults = faults.into_iter();
        let listed: Vec<_> = faults.by_ref().take(MOST_LISTED).collect();
        if listed.is_empty() {
            return Ok(());
        }
        let more = faults.count();
        Err(Self { listed, more })
    }
}

impl From<Fault> for Faults {
    fn from(fault: Fault) -> Self {
        Self {
            listed: vec![fault],
            more: 0,
        }
    }
}
