//! Runs the real executable, from the root of the package.

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// What a finished run left behind.
#[derive(Debug)]
pub struct Run {
    /// `None` if a signal killed it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// Runs `pertc` with these arguments and an empty standard input.
pub fn pertc(args: &[&str]) -> Run {
    piped(args, "")
}

/// Runs `pertc` with `input` on its standard input.
pub fn piped(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    finish(start(args, input))
}

/// `pertc` with all three streams piped. `PERTC` names another executable to test.
pub fn command(args: &[&str]) -> Command {
    let built = env!("CARGO_BIN_EXE_pertc").into();
    let mut command = Command::new(std::env::var_os("PERTC").unwrap_or(built));
    command.args(args).current_dir(ROOT).stdin(Stdio::piped());
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn start(args: &[&str], input: impl AsRef<[u8]>) -> Child {
    let mut child = command(args).spawn().unwrap();
    // A wrong call exits without reading.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    child
}

pub fn finish(child: Child) -> Run {
    let output = child.wait_with_output().unwrap();
    Run {
        code: output.status.code(),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// The option numbers of an allocation in JSON, run together: `2113`.
pub fn digits(allocation: &Value) -> String {
    let entries = allocation.as_array().unwrap().iter();
    entries.map(|entry| entry["option"].to_string()).collect()
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in {self:#?}");
        self
    }

    #[track_caller]
    pub fn remarks(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in {self:#?}");
        self
    }

    /// Standard output, which must be one JSON document.
    #[track_caller]
    pub fn json(&self) -> Value {
        match serde_json::from_str(&self.stdout) {
            Ok(document) => document,
            Err(error) => panic!("{error} in {self:#?}"),
        }
    }
}
