//! Small parts of messages: quoted text, lists, counts and the name that was likely meant.

/// How many characters of the user's text a message repeats.
const LONGEST_QUOTE: usize = 60;

/// How many pairs of letters one run compares in search of likely names.
const SPELLING_EFFORT: usize = 80_000_000;

/// Finds likely names until that has taken too long, so that many mistakes stay cheap.
#[derive(Default)]
pub(crate) struct Speller {
    effort: usize,
}

impl Speller {
    pub fn closest<'a>(
        &mut self,
        word: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        let affordable = candidates.into_iter().take_while(|_| {
            self.effort += word.len().clamp(8, LONGEST_QUOTE).pow(2);
            self.effort < SPELLING_EFFORT
        });
        closest(word, affordable)
    }
}

/// The first of the candidates that are fewest slips of the finger from `word`, if any is near.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    if word.len() > 2 * LONGEST_QUOTE {
        return None;
    }
    let lower = word.to_lowercase();
    let allowed = (word.chars().count() + 1) / 3;
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(word.len()) <= 2 * allowed)
        .map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= allowed)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, name)| name)
}

/// The user's `text` in backticks: on one line, of modest length and safe to print.
pub(crate) fn quote(text: &str) -> String {
    let mut shown = String::new();
    for (count, character) in text.chars().enumerate() {
        if count == LONGEST_QUOTE {
            shown.push('…');
            break;
        }
        match character {
            _ if character.is_whitespace() && shown.ends_with(' ') => {}
            _ if character.is_whitespace() => shown.push(' '),
            _ if character.is_control() => shown.push(char::REPLACEMENT_CHARACTER),
            _ => shown.push(character),
        }
    }
    if shown.starts_with('`') && shown.ends_with('`') {
        return shown;
    }
    format!("`{shown}`")
}

/// "a, b or c".
pub(crate) fn either(items: &[String]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} or {last}", first.join(", ")),
        _ => items.concat(),
    }
}

/// "1 option", "20,000 options".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    let mut digits = count.to_string();
    for place in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(place, ',');
    }
    format!("{digits} {noun}{}", if count == 1 { "" } else { "s" })
}
