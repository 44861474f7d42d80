//! The costly parts of one compilation, kept for that of the source's next version.

use super::Rational;
use super::coarse::Distortion;
use super::law::Law;
use super::limits::{Excess, Work};
use super::outcomes::Outcomes;
use crate::diagnostic::Span;
use crate::syntax::{Memo, ParsedLines};

/// How many lines, and how many laws, a cache holds.
const ROOM: usize = 100_000;

/// It saves time and changes no result. The default keeps nothing.
#[derive(Default)]
pub(crate) struct Cache {
    pub(super) lines: ParsedLines,
    pub(super) laws: Laws,
}

impl Cache {
    pub fn for_editing() -> Self {
        Self {
            lines: [(); 2].map(|()| Memo::with_room(ROOM)),
            laws: Laws(Memo::with_room(ROOM)),
        }
    }

    /// Drops what the latest version had no use for.
    pub(super) fn sweep(&mut self) {
        self.lines.iter_mut().for_each(Memo::sweep);
        self.laws.0.sweep();
    }
}

/// Laws with their steps, as they came out on the grid.
#[derive(Default)]
pub(super) struct Laws(Memo<(Law, Rational), Placed>);

#[derive(Clone)]
struct Placed {
    outcomes: Outcomes,
    /// What it took, which counts towards the limit each time.
    work: usize,
    is_distorted: bool,
}

impl Laws {
    /// The `law` at `span` on the multiples of `step`, and what that does to it.
    pub fn place(
        &mut self,
        law: &Law,
        step: &Rational,
        span: Span,
        work: &mut Work,
    ) -> Result<(Outcomes, Option<Distortion>), Excess> {
        let key = (law.clone(), step.clone());
        if let Some(known) = self.0.get(&key) {
            work.charge(1, known.work)?;
            let find = || Distortion::find(law, &known.outcomes, span);
            let distortion = known.is_distorted.then(find).flatten();
            return Ok((known.outcomes, distortion));
        }
        let before = work.done();
        let outcomes = law.on_grid(step, work)?;
        let distortion = Distortion::find(law, &outcomes, span);
        let placed = Placed {
            outcomes,
            work: work.done() - before,
            is_distorted: distortion.is_some(),
        };
        self.0.put(key, &placed);
        Ok((placed.outcomes, distortion))
    }
}
