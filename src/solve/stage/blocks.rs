//! Makes one decision of each small block between two cut events, such as a phase between two gates,
//! by evaluating all of its allocations. A project of such phases becomes a chain.

use crate::solve::meter::{Halt, Meter};
use crate::solve::network::{Decision, Draw, Merging, Network, Span, fits};
use crate::solve::{Stopped, evaluate};

/// The most allocations of one block.
const MOST_ALLOCATIONS: usize = 7000;
/// The most work for one block, and for all of them.
const WORK_FOR_ONE: u64 = 30_000_000;
const WORK_FOR_ALL: u64 = 200_000_000;

/// Collapses the blocks that are cheap enough, and tells whether there were any.
pub fn collapse(network: &mut Network, merging: Merging) -> Result<bool, Stopped> {
    let mut work_left = WORK_FOR_ALL;
    let mut tables = Vec::new();
    for (block, stands) in network.blocks() {
        let mut counts = block
            .decisions
            .iter()
            .map(|&it| network.decisions[it].options.len());
        let count = counts
            .try_fold(1usize, usize::checked_mul)
            .unwrap_or(usize::MAX);
        let mut table = None;
        if stands && count <= MOST_ALLOCATIONS && work_left > 0 {
            let mut meter = Meter::new(merging.stop, WORK_FOR_ONE, merging.memory / 16);
            let copied = meter.charge(4 * network.lengths.len());
            table = match copied
                .and_then(|()| table_of(&network.extract(&block), count, merging, &mut meter))
            {
                Err(Halt::Stopped) => return Err(Stopped),
                other => other.ok().filter(|it| !it.options.is_empty()),
            };
            work_left = work_left.saturating_sub(meter.used());
        }
        tables.push((block, table));
    }
    let any = tables.iter().any(|it| it.1.is_some());
    if any {
        network.tabulate(tables);
    }
    Ok(any)
}

/// The affordable ones among a block's `count` allocations, as the options of one decision.
fn table_of(
    block: &Network,
    count: usize,
    merging: Merging,
    meter: &mut Meter,
) -> Result<Decision, Halt> {
    let resources = merging.slack.len();
    let digits = |number: usize| {
        let digits = block.decisions.iter().scan(number, |rest, decision| {
            let option = *rest % decision.options.len();
            *rest /= decision.options.len();
            Some(option)
        });
        digits.collect::<Vec<_>>()
    };
    let affordable = |chosen: &Vec<usize>| fits(&block.spend(chosen, resources), merging.slack);
    let allocations: Vec<_> = (0..count).map(digits).filter(affordable).collect();
    let mut rows = Vec::new();
    for chosen in &allocations {
        let draws: Vec<&Draw> = block.options(chosen).map(|it| &*it.draw).collect();
        let law = evaluate::finish(block, &draws, Span::EVERYTHING, None, meter)?;
        meter.charge(block.settled.len() / 8)?;
        meter.hold(allocations.len(), 200 + 16 * law.len())?;
        rows.push((&chosen[..], law));
    }
    Ok(block.as_table(rows.into_iter(), resources))
}
