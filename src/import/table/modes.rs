//! The options of one row.

use super::columns::{Column, Columns};
use super::grid::{Row, letters};
use super::roles::{EXPECTED, Role, Set};
use super::time::Measure;
use super::values::Values;
use super::wrong_call;
use crate::import::Fault;
use crate::import::schedule::{Estimate, Mode};
use crate::model::{Rational, show};

/// A cost per unit of time gives an option for each unit saved, up to this many.
const MOST_STAGES: u32 = 50;

/// Reads one row, which remarks call `key`.
pub(super) struct Modes<'a> {
    pub row: &'a Row,
    pub key: &'a str,
    pub columns: &'a Columns<'a>,
    pub values: &'a mut Values,
}

impl Modes<'_> {
    /// None if the row has no duration.
    pub fn read(&mut self) -> Result<Vec<Mode>, Fault> {
        let mut modes = Vec::new();
        for &set in &self.columns.sets {
            let column = self.columns.get(Role::Cost, set);
            let (estimate, cost) = (self.estimate(set)?, self.values.cost(self.row, column)?);
            let is_choice = self.columns.sets.len() > 1;
            let lacking = match (estimate, cost, column) {
                (Some(_), None, Some(column)) if is_choice && !modes.is_empty() => {
                    ("a duration and no cost", column)
                }
                (None, Some(_), Some(column)) if is_choice => ("a cost and no duration", column),
                (None, Some(cost), _) if !cost.is_zero() => {
                    self.values.remarks.lose(
                        "costs in rows without a duration are left out",
                        "row",
                        self.key,
                    );
                    continue;
                }
                (estimate, cost, _) => {
                    if estimate.is_some() && cost.is_none() && column.is_some() {
                        self.values.note("an empty cost is read as 0");
                    }
                    let label = self
                        .columns
                        .filled(self.row, Role::Option)
                        .map(|it| it.text.clone());
                    modes.extend(estimate.map(|estimate| Mode {
                        spend: Vec::from_iter(cost),
                        label,
                        estimate,
                    }));
                    continue;
                }
            };
            return Err(self.fault(lacking.1, format!("this option has {}", lacking.0)));
        }
        if let Some(normal) = modes.first() {
            let crashed = self.crashed(&normal.clone())?;
            if !crashed.is_empty() {
                modes[0].label.get_or_insert_with(|| "normal".to_owned());
            }
            modes.extend(crashed);
        }
        Ok(modes)
    }

    fn time(&mut self, role: Role, set: Set) -> Result<Option<Rational>, Fault> {
        self.values
            .time(self.row, self.columns.get(role, set), self.columns)
    }

    fn fault(&self, column: Column, message: impl Into<String>) -> Fault {
        Fault::new(message).at(self.row.place(column.index))
    }

    fn estimate(&mut self, set: Set) -> Result<Option<Estimate>, Fault> {
        let [low, likely, high] =
            [Role::Low, Role::Likely, Role::High].map(|it| self.time(it, set));
        let (low, likely, high) = (low?, likely?, high?);
        // Some programs fill estimates that nobody has made with zeros.
        if [&low, &likely, &high]
            .iter()
            .all(|it| it.as_ref().is_none_or(Rational::is_zero))
        {
            let single = self.time(Role::Duration, set)?;
            if single.is_some() || likely.is_none() && low.is_none() && high.is_none() {
                return Ok(single.map(Estimate::fixed));
            }
        }
        let (middle, likely) = match likely {
            None => (Role::Duration, self.time(Role::Duration, set)?),
            likely => (Role::Likely, likely),
        };
        match (self.columns.get(Role::Duration, set), middle) {
            (None, _) => {}
            (Some(column), Role::Duration) if column.rank == EXPECTED => {
                self.values.remarks.lose("expected durations are taken for the most likely", "task", self.key);
            }
            (_, Role::Duration) => self.values.note("a duration between an optimistic and a pessimistic one is taken for the most likely"),
            _ => self.values.note("where a row has estimates, its single duration is not used"),
        }
        let above = |a: &str, first: &Rational, b: &str, second: &Rational| {
            format!(
                "the {a} duration, {}, is above the {b} one, {}",
                show(first),
                show(second)
            )
        };
        let (role, message) = match (low, likely, high) {
            (None, Some(likely), None) => return Ok(Some(Estimate::fixed(likely))),
            (Some(low), Some(likely), _) if low > likely => {
                (Role::Low, above("optimistic", &low, "most likely", &likely))
            }
            (_, Some(likely), Some(high)) if likely > high => (
                Role::High,
                above("most likely", &likely, "pessimistic", &high),
            ),
            (Some(low), Some(likely), Some(high)) => {
                return Ok(Some(Estimate { low, likely, high }));
            }
            (_, None, _) => (
                Role::Likely,
                "the most likely duration is missing".to_owned(),
            ),
            (None, ..) => (Role::Low, "the optimistic duration is missing".to_owned()),
            (.., None) => (Role::High, "the pessimistic duration is missing".to_owned()),
        };
        let column = self
            .columns
            .get(role, set)
            .or(self.columns.get(middle, set));
        Err(Fault {
            place: column.map(|it| self.row.place(it.index)),
            ..Fault::new(message)
        })
    }

    /// The options that crashing adds to the `normal` one.
    fn crashed(&mut self, normal: &Mode) -> Result<Vec<Mode>, Fault> {
        let find = |roles: &[Role]| {
            roles
                .iter()
                .find_map(|&it| self.columns.get(it, Set::Crash))
        };
        let price = find(&[Role::Cost, Role::ExtraCost, Role::Slope]);
        let Some(timed) = find(&[Role::Likely, Role::Duration, Role::Saving]) else {
            return Ok(Vec::new());
        };
        let usual = &normal.estimate.likely;
        let estimate = match timed.role {
            Role::Saving => self
                .time(Role::Saving, Set::Crash)?
                .map(|it| Estimate::fixed(usual - it)),
            _ => self.estimate(Set::Crash)?,
        };
        let cost = self.values.cost(self.row, price)?;
        let base = normal.spend.first().cloned().unwrap_or_default();
        let saves = |it: &Estimate| it.likely != *usual || !it.is_fixed() && *it != normal.estimate;
        let Some(estimate) = estimate.filter(saves) else {
            if cost.is_some_and(|it| !it.is_zero() && it != base) {
                self.values.remarks.lose(
                    "crash costs that save no time are left out",
                    "task",
                    self.key,
                );
            }
            return Ok(Vec::new());
        };
        if estimate.likely > *usual || estimate.low < Rational::ZERO {
            let (crash, usual) = (show(&estimate.likely), show(usual));
            return Err(self.fault(
                timed,
                format!(
                    "the crash duration, {crash}, is not between 0 and the normal one, {usual}"
                ),
            ));
        }
        // A pair of zeros marks a task that can't be crashed.
        let priced = price
            .zip(cost)
            .filter(|it| !it.1.is_zero() || !estimate.likely.is_zero());
        let Some((price, cost)) = priced else {
            self.values.remarks.lose(
                "crash durations without a cost are left out",
                "task",
                self.key,
            );
            return Ok(Vec::new());
        };
        if estimate.is_fixed() && !normal.estimate.is_fixed() {
            self.values.remarks.lose(
                "crash durations are certain, though the normal ones are not",
                "task",
                self.key,
            );
        }
        let spend = match price.role {
            Role::Slope => return Ok(self.stages(normal, estimate, price, cost)),
            Role::ExtraCost => {
                self.values
                    .note("the crash cost is read as extra, and is added to the normal cost");
                base + cost
            }
            _ if cost < base && price.rank > 0 => {
                let (cost, base, letter) = (show(&cost), show(&base), letters(price.index));
                let fault = wrong_call(format!(
                    "the crash cost, {cost}, is below the normal cost, {base}, so it may be no total"
                ));
                return Err(fault.at(self.row.place(price.index)).hint(format!(
                    "say what it is: `--column extra-cost={letter}`, `--column cost-per-time={letter}` or `--column crash-cost={letter}`"
                )));
            }
            _ => {
                self.values.note("the crash cost is read as the whole cost of a crashed task; `--column extra-cost=…` or `--column cost-per-time=…` says otherwise");
                cost
            }
        };
        self.values.note("a task is crashed in full or not at all");
        Ok(vec![Mode {
            spend: vec![spend],
            label: Some("crash".to_owned()),
            estimate,
        }])
    }

    /// An option for each whole unit of time that `rate` buys, and the `shortest`.
    fn stages(
        &mut self,
        normal: &Mode,
        shortest: Estimate,
        price: Column,
        rate: Rational,
    ) -> Vec<Mode> {
        self.values.note(
            "the crash cost is read as per unit of time saved, and each whole unit is an option",
        );
        let stride = match self.row.get(price.index) {
            Some(cell) => self
                .values
                .converted(Rational::ONE, price.unit.map(Measure::from), cell),
            None => Rational::ONE,
        };
        let (usual, base) = (
            &normal.estimate.likely,
            normal.spend.first().cloned().unwrap_or_default(),
        );
        let mode = |estimate: Estimate, label| Mode {
            spend: vec![&base + &rate * (usual - &estimate.likely) / &stride],
            label: Some(label),
            estimate,
        };
        let savings = (1..=MOST_STAGES).map(|it| &stride * Rational::from(it));
        let mut savings: Vec<_> = savings
            .take_while(|it| usual - it > shortest.likely)
            .collect();
        if savings.len() == MOST_STAGES as usize || !shortest.is_fixed() && !savings.is_empty() {
            savings.clear();
            self.values
                .remarks
                .lose("crashing in part is left out", "task", self.key);
        }
        let partly = savings.iter().map(|it| {
            mode(
                Estimate::fixed(usual - it),
                format!("crash by {}", show(it)),
            )
        });
        partly.chain([mode(shortest, "crash".to_owned())]).collect()
    }
}
