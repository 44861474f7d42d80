//! Standard output for results, standard error for everything else, and the exit status.

use std::env;
use std::ffi::OsString;
use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};

use clap::ColorChoice;
use clap::builder::styling::AnsiColor;
use serde::Serialize;

use crate::render::SCHEMA;
use crate::render::table::printable;

/// An exit status. A worse one is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Exit {
    Answer = 0,
    /// The model is faulty or infeasible, or the search ended with nothing.
    NoAnswer = 1,
    WrongCall = 2,
}

/// Why a command ended early.
pub(super) enum Failure {
    /// The call can't be carried out, for this reason.
    WrongCall(String),
    /// The result could not be written.
    Output(io::Error),
    /// The user has been told already.
    Reported(Exit),
}

pub(super) struct Console {
    /// Whether standard error may be coloured.
    pub color: bool,
    /// Whether standard output must be one JSON document, whatever happens.
    pub json: bool,
}

impl Console {
    pub fn new(color: ColorChoice, json: bool) -> Self {
        let color = match color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => io::stderr().is_terminal() && allows_color(env::var_os),
        };
        Self { color, json }
    }

    /// Prints a result as JSON or as text, whichever was asked for.
    pub fn result(&self, result: &(impl Display + Serialize)) -> Result<(), Failure> {
        if self.json {
            self.print_json(result)
        } else {
            self.print(result)
        }
    }

    pub fn print(&self, text: impl Display) -> Result<(), Failure> {
        write_out(|out| write!(out, "{text}"))
    }

    pub fn print_bytes(&self, bytes: &[u8]) -> Result<(), Failure> {
        write_out(|out| out.write_all(bytes))
    }

    pub fn print_json(&self, document: &impl Serialize) -> Result<(), Failure> {
        write_out(|out| {
            serde_json::to_writer_pretty(&mut *out, document)?;
            writeln!(out)
        })
    }

    /// Writes to standard error. If that is closed, there is nowhere to say so.
    pub fn remark(&self, text: impl Display) {
        let _ = io::stderr().write_all(text.to_string().as_bytes());
    }

    /// Writes a line that only a person watching needs.
    pub fn aside(&self, line: impl Display) {
        if io::stderr().is_terminal() {
            self.remark(format_args!("{line}\n"));
        }
    }

    pub fn error(&self, message: &str) {
        self.labelled("error", message);
    }

    /// Writes a message after `error`, `warning` or `note`.
    pub fn labelled(&self, label: &str, message: &str) {
        let color = match label {
            "error" => AnsiColor::Red,
            "warning" => AnsiColor::Yellow,
            _ => AnsiColor::Cyan,
        };
        let style = self.color.then(|| color.on_default().bold());
        let (style, message) = (style.unwrap_or_default(), printable(message));
        self.remark(format_args!("{style}{label}{style:#}: {message}\n"));
    }

    /// Gives a script that expects JSON the reason why its call was wrong.
    pub fn error_document(&self, error: &str) {
        #[derive(Serialize)]
        struct Document<'a> {
            schema: u32,
            error: &'a str,
        }
        if self.json {
            let schema = SCHEMA;
            // Standard error has the message too, and the status is the same either way.
            let _ = self.print_json(&Document { schema, error });
        }
    }

    /// Tells the user of `failure`.
    pub fn fail(&self, failure: Failure) -> Exit {
        match failure {
            Failure::WrongCall(message) => {
                self.error(&message);
                self.error_document(&message);
            }
            Failure::Output(error) => self.error(&format!("can't write the result: {error}")),
            Failure::Reported(exit) => return exit,
        }
        Exit::WrongCall
    }
}

fn allows_color(variable: impl Fn(&'static str) -> Option<OsString>) -> bool {
    variable("NO_COLOR").is_none_or(|value| value.is_empty())
        && variable("TERM").is_none_or(|term| term != "dumb")
}

/// A reader that has seen enough and closed its pipe is no failure.
fn write_out(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::Output(error)),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::allows_color;

    #[test]
    fn the_environment_can_turn_colour_off() {
        let with = |name, value: &str| allows_color(|asked| (asked == name).then(|| value.into()));
        assert!(!with("NO_COLOR", "1"));
        assert!(!with("TERM", "dumb"));
        assert!(with("NO_COLOR", ""));
        assert!(with("TERM", "xterm"));
    }
}
