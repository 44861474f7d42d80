//! `pertc explain`.

use super::console::{Console, Exit, Failure};
use crate::diagnostic::closest;
use crate::render::table::{Align, Table};
use crate::{Code, Explanation, explain};

pub(super) fn run(code: Option<&str>, console: &Console) -> Result<Exit, Failure> {
    let text = match code {
        Some(code) => page(&explain(code).ok_or_else(|| unknown(code))?),
        None => list(),
    };
    console.print(text)?;
    Ok(Exit::Answer)
}

fn page(explanation: &Explanation) -> String {
    let indented = |model: &str| -> String {
        let indent = |line| format!("    {line}").trim_end().to_owned() + "\n";
        model.lines().map(indent).collect()
    };
    format!(
        "{}[{}]\n\n{}\n\nFor example:\n\n{}\nMended:\n\n{}",
        explanation.code.severity(),
        explanation.code,
        explanation.meaning,
        indented(&explanation.example),
        indented(&explanation.fix),
    )
}

fn list() -> String {
    let mut table = Table::new([("code", Align::Left), ("severity", Align::Left)]);
    for code in Code::ALL {
        table.push([code.to_string(), code.severity().to_string()]);
    }
    format!("`pertc explain CODE` shows an example of each of these, and its fix.\n\n{table}")
}

fn unknown(code: &str) -> Failure {
    let hint = match closest(code, Code::ALL.iter().map(|code| code.as_str())) {
        Some(likely) => format!("did you mean `{likely}`?"),
        None => "`pertc explain` lists them all".to_owned(),
    };
    Failure::WrongCall(format!("there is no code `{code}`; {hint}"))
}
