//! Numbers and dates in spellings that the grammar reads as something else.

use jiff::civil::Date;

use super::Rational;
use super::law::Family;
use super::number::{self, show};
use crate::diagnostic::{Code, Diagnostic, Span, either, quote};
use crate::syntax::ast::Name;

/// The error for a date such as `31/03/2027`, which would otherwise pass for a division.
pub(super) fn date(written: &str, span: Span) -> Option<Diagnostic> {
    if !(8..=10).contains(&written.len()) {
        return None;
    }
    let separator = written.chars().find(|c| "/-.".contains(*c))?;
    let mut parts = written.split(separator);
    let parts = [parts.next()?, parts.next()?, parts.next()?];
    let [a, b, c] = parts.map(|part| part.parse::<i16>().ok());
    let (a, b, c) = (a?, b?, c?);
    let is_year = |year| (1900..2200).contains(&year);
    let readings = match parts.map(str::len) {
        [4, ..=2, ..=2] if is_year(a) => vec![(a, b, c)],
        [..=2, ..=2, 4] if is_year(c) => vec![(c, b, a), (c, a, b)],
        [2, 2, 2] => vec![(2000 + c, b, a), (2000 + c, a, b)],
        _ => return None,
    };
    let date = |(year, month, day)| Date::new(year, month as i8, day as i8).ok();
    let dates = readings.into_iter().filter_map(date);
    let mut dates: Vec<String> = dates.map(|date| format!("`{date}`")).collect();
    dates.dedup();
    if dates.is_empty() {
        return None;
    }
    let mut hint = format!("write {}", either(&dates));
    if separator != '.' {
        hint += &format!("; for arithmetic, put spaces around each `{separator}`");
    }
    let message = "a date is written as year, month and day, joined by `-`";
    let error = Diagnostic::new(Code::BadDate, message);
    Some(error.label(span, "this looks like a date").hint(hint))
}

/// The error for an unknown name that was meant as a number, a date or a distribution.
pub(super) fn word(name: Name) -> Option<Diagnostic> {
    if let Some(family) = Family::named(name.text) {
        let message = format!("`{}` needs its parameters", name.text);
        let error = Diagnostic::new(Code::BadParameters, message).label(name.span, "none given");
        return Some(error.hint(format!("write `{}`", family.signature())));
    }
    if !name.text.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    if let Some(error) = date(name.text, name.span) {
        return Some(error);
    }
    let suffix = (name.text).trim_start_matches(|c: char| c.is_ascii_digit() || "._".contains(c));
    let digits = &name.text[..name.text.len() - suffix.len()];
    let power = match suffix {
        "k" | "K" => Some(3),
        "M" => Some(6),
        _ => (suffix.strip_prefix(['e', 'E'])).and_then(|power| power.parse::<u8>().ok()),
    };
    let is_time =
        ["d", "h", "w", "day", "hour", "week", "month"].contains(&suffix.trim_end_matches('s'));
    let hint = match (power.filter(|&power| power < 30), number::parse(digits)) {
        _ if digits.matches('.').count() > 1 => {
            format!("write {}", quote(&digits.replace('.', "_")))
        }
        (Some(power), Ok(value)) => {
            let scaled = value * Rational::from(10_u128.pow(power.into()));
            format!("write {}", quote(&show(&scaled)))
        }
        _ if is_time => format!(
            "write {}, and name the unit once, like `unit days`",
            quote(digits)
        ),
        _ if suffix.len() > 1 => format!(
            "for an amount of a resource, write {}",
            quote(&format!("{digits} {suffix}"))
        ),
        _ => "write a number like `12`, `0.25`, `120_000` or `2 * x`".to_owned(),
    };
    let error = Diagnostic::new(
        Code::NumberFormat,
        format!("{} is not a number", quote(name.text)),
    );
    Some(error.label(name.span, "reads as a name").hint(hint))
}
