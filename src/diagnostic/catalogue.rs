//! What each code means. The manual's page is the one copy of this text.

use super::Code;

const MANUAL: &str = include_str!("../../docs/diagnostics.md");

/// What a code means, with a model that has the mistake and the same model mended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The code that this explains.
    pub code: Code,
    /// A paragraph or two of plain text.
    pub meaning: String,
    /// A whole model that gets this code.
    pub example: String,
    /// The example without the mistake.
    pub fix: String,
}

/// Explains the code with this name, in any letter case. [`Code::ALL`] lists them.
pub fn explain(name: &str) -> Option<Explanation> {
    let named = |code: &&Code| code.as_str().eq_ignore_ascii_case(name);
    let code = *Code::ALL.iter().find(named)?;
    let manual = MANUAL.replace('\r', "");
    let (_, section) = manual.split_once(&format!("\n### {code}\n"))?;
    let (meaning, rest) = section.split_once("```pert\n")?;
    let (example, rest) = rest.split_once("```")?;
    let (_, rest) = rest.split_once("```pert\n")?;
    let (fix, _) = rest.split_once("```")?;
    Some(Explanation {
        code,
        meaning: meaning.trim().to_owned(),
        example: example.to_owned(),
        fix: fix.to_owned(),
    })
}
