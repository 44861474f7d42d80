//! `pertc plan`.

use super::args::{Plan, PlanFormat};
use super::console::{Console, Exit, Failure};
use super::input::Input;

pub(super) fn run(args: &Plan, console: &Console) -> Result<Exit, Failure> {
    let input = Input::read(&args.file, &args.changes.overrides()).map_err(Failure::WrongCall)?;
    let plan = input.accept(console)?.plan(args.method.into());
    match args.format {
        PlanFormat::Dot => console.print(plan.to_dot())?,
        PlanFormat::Text | PlanFormat::Json => console.result(&plan)?,
    }
    Ok(Exit::Answer)
}
