//! `pertc solve`.

use std::time::Instant;

use super::args::Solve;
use super::console::{Console, Exit, Failure};
use super::input::Input;
use super::interrupt;
use crate::model::Chosen;
use crate::{Error, Status};

pub(super) fn run(args: &Solve, console: &Console) -> Result<Exit, Failure> {
    let input = Input::read(&args.file, &args.changes.overrides())
        .map_err(Failure::WrongCall)?
        .needing_due();
    let options = args.effort.options();
    let options = options.method(args.method.into()).all(args.all);
    let options = options.interrupt(interrupt::flag());
    let model = input.accept(console)?;
    let chosen = Chosen::read(model, &args.choose)
        .map_err(|problem| Failure::WrongCall(format!("`--choose`: {problem}")))?;

    let started = Instant::now();
    let solution = model
        .solve_given(&chosen, &options)
        .map_err(|error| match error {
            Error::Unsupported { .. } => {
                Failure::WrongCall(format!("{error}; use `--method auto`"))
            }
            _ => Failure::WrongCall(error.to_string()),
        })?;
    let seconds = started.elapsed().as_secs_f64();

    console.result(&solution)?;
    console.aside(format_args!("\nSearched for {seconds:.2} s."));
    Ok(match solution.status() {
        Status::Optimal | Status::Feasible => Exit::Answer,
        Status::Infeasible | Status::Unknown => Exit::NoAnswer,
    })
}
