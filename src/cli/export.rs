//! `pertc export`.

use super::args::Export;
use super::console::{Console, Exit, Failure};
use super::input::Input;

pub(super) fn run(args: &Export, console: &Console) -> Result<Exit, Failure> {
    let input = Input::read(&args.file, &args.changes.overrides()).map_err(Failure::WrongCall)?;
    console.print_json(&input.accept(console)?.export())?;
    Ok(Exit::Answer)
}
