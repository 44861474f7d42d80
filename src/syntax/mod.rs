//! From bytes to statements. Parsing always gives a tree, with one error for each slip.
//!
//! A lossless scan finds where each statement and option ends. The strict grammar then parses
//! each on its own, so a mistake in one hides nothing in the next.

pub(crate) mod ast;
mod build;
mod characters;
mod decode;
mod digits;
mod encode;
mod expected;
mod format;
mod memo;
mod nodes;
mod parse;
mod scan;
mod slip;
mod split;
mod survey;
mod unfinished;

pub use decode::{MAX_SOURCE_BYTES, decode};
pub(crate) use decode::{guess_encoding, refusal};
pub(crate) use digits::comma_in_number;
pub(crate) use encode::encode_like;
pub(crate) use format::{WIDTH, format};
pub(crate) use memo::Memo;
pub(crate) use parse::{ParsedLines, parse_budget_flag, parse_value_flag, reparse};
pub(crate) use scan::is_word;
pub(crate) use survey::{Class, Entry, Scope, Survey, Word, spell, survey};
pub(crate) use unfinished::{Opening, opening};
