//! Distributions as they were written, and their outcomes on a grid.
//!
//! A `let` may serve as a duration and as a factor, which have different grids, and the `step` may
//! itself use a `let`. So an expression first becomes a formula, and goes onto a grid when an
//! option uses it. Equal formulas are kept once, and each is worked out once for each grid.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Rational;
use super::coarse::Distortion;
use super::context::Context;
use super::law::{Family, Law};
use super::limits::cost;
use super::number::{gcd, ratio, show};
use super::outcomes::Outcomes;
use crate::diagnostic::{Code, Diagnostic, Span};

/// A distribution, in terms of earlier ones.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Formula {
    Fixed(Rational),
    Law(Law),
    Sum(FormulaId, FormulaId),
    Mixture(Vec<(FormulaId, Rational)>),
}

pub(super) type FormulaId = usize;

/// Every distinct formula, with the place where it first stood.
#[derive(Default)]
pub(super) struct Formulas {
    list: Vec<(Rc<Formula>, Span)>,
    index: FxHashMap<Rc<Formula>, FormulaId>,
}

/// The spacing that continuous laws get, and the formulas worked out on it so far.
pub(super) struct Grid {
    /// `None` where the model's `step` has an error.
    pub step: Option<Rational>,
    pub is_for_factors: bool,
    pub distortions: Vec<Distortion>,
    known: FxHashMap<FormulaId, Option<Rc<Outcomes>>>,
}

impl Grid {
    pub fn for_times(step: Option<Rational>) -> Self {
        Self {
            step,
            is_for_factors: false,
            distortions: Vec::new(),
            known: FxHashMap::default(),
        }
    }

    pub fn for_factors() -> Self {
        Self {
            is_for_factors: true,
            ..Self::for_times(Some(ratio(1, 100)))
        }
    }
}

impl Context<'_> {
    pub fn formula(&mut self, formula: Formula, span: Span) -> Option<FormulaId> {
        if let Some(&known) = self.formulas.index.get(&formula) {
            return Some(known);
        }
        self.charge(cost::FORMULA, span)?;
        let (id, formula) = (self.formulas.list.len(), Rc::new(formula));
        self.formulas.list.push((Rc::clone(&formula), span));
        self.formulas.index.insert(formula, id);
        Some(id)
    }

    /// The outcomes of a formula. Its parts wait on a stack, since `let`s can chain without end.
    pub fn outcomes(&mut self, id: FormulaId, grid: &mut Grid) -> Option<Rc<Outcomes>> {
        let mut waiting = vec![(id, false)];
        while let Some((id, has_parts)) = waiting.pop() {
            if grid.known.contains_key(&id) {
                continue;
            }
            let (formula, span) = self.formulas.list[id].clone();
            if has_parts {
                let outcomes = self.work_out(&formula, span, grid);
                grid.known.insert(id, outcomes.map(Rc::new));
                continue;
            }
            waiting.push((id, true));
            match &*formula {
                Formula::Fixed(_) | Formula::Law(_) => {}
                Formula::Sum(a, b) => waiting.extend([(*b, false), (*a, false)]),
                Formula::Mixture(rows) => waiting.extend(rows.iter().map(|row| (row.0, false))),
            }
        }
        grid.known[&id].clone()
    }

    fn work_out(&mut self, formula: &Formula, span: Span, grid: &mut Grid) -> Option<Outcomes> {
        let part = |id: &FormulaId| grid.known[id].as_deref();
        let result = match formula {
            Formula::Fixed(value) => Ok(Outcomes::fixed(value)),
            Formula::Law(law) => return self.place(law, span, grid),
            Formula::Sum(a, b) => part(a)?.plus(part(b)?, &mut self.work),
            Formula::Mixture(rows) => {
                let rows = rows.iter().map(|(id, chance)| Some((part(id)?, chance)));
                Outcomes::mixture(&rows.collect::<Option<Vec<_>>>()?, &mut self.work)
            }
        };
        self.within(result, span)
    }

    fn place(&mut self, law: &Law, span: Span, grid: &mut Grid) -> Option<Outcomes> {
        let step = grid.step.as_ref()?;
        if law.family == Family::Uniform {
            let width = &law.parameters[1] - &law.parameters[0];
            if !(&width / step).is_int() {
                let fix = self.outline.set_step(&gcd(&width, step));
                let error = uneven(&width, step, grid.is_for_factors, span);
                return (self.sink).fail(error.fix_all(fix.filter(|_| !grid.is_for_factors)));
            }
        }
        let result = self.laws.place(law, step, span, &mut self.work);
        let (outcomes, distortion) = self.within(result, span)?;
        grid.distortions.extend(distortion);
        Some(outcomes)
    }
}

fn uneven(width: &Rational, step: &Rational, is_factor: bool, span: Span) -> Diagnostic {
    let hint = match is_factor {
        true => "give the ends with two decimals, or write a table".to_owned(),
        false => format!("set `step {}`, or move an end", show(&gcd(width, step))),
    };
    let message = format!(
        "steps of {} from the low of `uniform` miss its high",
        show(step)
    );
    Diagnostic::new(Code::BadParameters, message)
        .label(span, format!("the ends are {} apart", show(width)))
        .hint(hint)
}
