//! Reads XML into a tree of elements, with no entities but the standard five.

use std::borrow::Cow;

use encoding_rs::Encoding;
use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::Event;

use crate::diagnostic::quote;
use crate::import::dated::Field;
use crate::import::{Fault, Place};

/// How deep elements may be nested.
const DEEPEST: usize = 64;
/// The most elements that are kept.
const MOST_ELEMENTS: usize = 8_000_000;
/// The bulk of a large file, which says nothing about the plan.
const SKIPPED: [&str; 2] = ["TimephasedData", "Baseline"];

pub(super) struct Element<'a> {
    /// Without any prefix.
    pub name: &'a str,
    text: Cow<'a, str>,
    line: usize,
    children: Vec<Element<'a>>,
}

/// Whether a file's `opening` is that of XML.
pub(in crate::import) fn is_xml(opening: &str) -> bool {
    let first = opening.split('>').next().unwrap_or_default();
    ["<?xml", "<!", "<Project"]
        .iter()
        .any(|it| first.starts_with(it))
        || first.starts_with('<') && first.contains("xmlns")
}

/// The encoding that the declaration at the head of these `bytes` names.
pub(in crate::import) fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = bytes.trim_ascii_start();
    let end = head.iter().take(200).position(|&it| it == b'>')?;
    let mut reader = Reader::from_str(str::from_utf8(&head[..=end]).ok()?);
    let Ok(Event::Decl(declaration)) = reader.read_event() else {
        return None;
    };
    let label = declaration.encoding()?.ok()?;
    // A declaration that can be read a byte at a time is not in UTF-16, whatever it says.
    Encoding::for_label(label.as_bytes()).filter(|it| it.is_ascii_compatible())
}

/// The root element, which `accept` sees by name before anything else is read.
pub(super) fn parse<'a>(
    text: &'a str,
    accept: impl Fn(&str) -> Result<(), Fault>,
) -> Result<Element<'a>, Fault> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let ending = if text.contains('\n') { b'\n' } else { b'\r' };
    let (mut open, mut root) = (Vec::<Element>::new(), None);
    let (mut offset, mut line, mut count, mut skipping) = (0, 1, 0, 0);
    loop {
        let begin = (reader.buffer_position() as usize).min(text.len());
        line += text.as_bytes()[offset..begin]
            .iter()
            .filter(|&&it| it == ending)
            .count();
        offset = begin;
        let fault = |message: String| Fault::new(message).at(Place::Line(line));
        let broken =
            |why: &dyn std::fmt::Display| fault(format!("this is not well-formed XML: {why}"));
        let words = match reader.read_event().map_err(|it| broken(&it))? {
            Event::Start(tag) => {
                let whole = text.get(begin + 1..begin + 1 + tag.name().as_ref().len());
                let name = whole
                    .and_then(|it| it.rsplit(':').next())
                    .unwrap_or_default();
                if open.is_empty() {
                    root.as_ref()
                        .map_or(Ok(()), |_| Err(broken(&"it has a second root")))?;
                    accept(name).map_err(|it| it.at(Place::Line(line)))?;
                }
                skipping += usize::from(skipping > 0 || SKIPPED.contains(&name));
                count += usize::from(skipping == 0);
                if open.len() == DEEPEST {
                    return Err(fault(format!("elements may be nested {DEEPEST} deep")));
                } else if count > MOST_ELEMENTS {
                    return Err(fault("the file may have 8,000,000 elements".to_owned()));
                }
                open.push(Element {
                    name,
                    text: Cow::Borrowed(""),
                    line,
                    children: Vec::new(),
                });
                continue;
            }
            Event::End(_) => {
                match (open.pop(), open.last_mut()) {
                    _ if skipping > 0 => skipping -= 1,
                    (element, Some(parent)) => parent.children.extend(element),
                    (element, None) => root = element,
                }
                continue;
            }
            Event::Text(words) => words.into_inner(),
            Event::CData(words) => words.into_inner(),
            Event::GeneralRef(name) => match name.resolve_char_ref().map_err(|it| broken(&it))? {
                Some(character) => character.to_string().into(),
                None => resolve_predefined_entity(&name)
                    .ok_or_else(|| broken(&format!("there is no entity {}", quote(&name))))?
                    .into(),
            },
            Event::DocType(_) => {
                let fault =
                    fault("XML with a DOCTYPE is refused, since it can define entities".to_owned());
                return Err(
                    fault.hint("Microsoft Project writes none; remove it, or save the file again")
                );
            }
            Event::Eof => {
                let ended = |name| {
                    fault(format!("the file ends inside {}", quote(name)))
                        .hint("save or copy it again")
                };
                return root.ok_or_else(|| {
                    open.last()
                        .map_or_else(|| broken(&"it has no elements"), |it| ended(it.name))
                });
            }
            _ => continue,
        };
        match open.last_mut().filter(|it| it.children.is_empty()) {
            Some(element) if element.text.is_empty() => element.text = words,
            Some(element) => element.text.to_mut().push_str(&words),
            None => {}
        }
    }
}

impl Element<'_> {
    pub fn place(&self) -> Place {
        Place::Line(self.line)
    }

    /// How many elements it is made of.
    pub fn size(&self) -> usize {
        1 + self.children.iter().map(Self::size).sum::<usize>()
    }

    pub fn all(&self, name: &'static str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |it| it.name == name)
    }

    /// Each `item` in each `list`.
    pub fn items(&self, list: &'static str, item: &'static str) -> impl Iterator<Item = &Self> {
        self.all(list).flat_map(move |it| it.all(item))
    }

    pub fn field(&self, name: &'static str) -> Option<Field<'_>> {
        let child = self.all(name).next()?;
        Field::new(name, &child.text, child.place())
    }

    pub fn required(&self, name: &'static str) -> Result<Field<'_>, Fault> {
        let missing = || Fault::new(format!("this {} has no `{name}`", quote(self.name)));
        self.field(name).ok_or_else(|| missing().at(self.place()))
    }

    /// Empty if there is none.
    pub fn text(&self, name: &'static str) -> &str {
        self.field(name).map_or("", |it| it.text)
    }

    pub fn flag(&self, name: &'static str) -> Result<Option<bool>, Fault> {
        let read = |field: Field| match &*field.text.to_ascii_lowercase() {
            "1" | "true" => Ok(true),
            "0" | "false" => Ok(false),
            _ => Err(field.expected("0 or 1")),
        };
        self.field(name).map(read).transpose()
    }

    /// Whether a flag is there and set.
    pub fn is(&self, name: &'static str) -> Result<bool, Fault> {
        Ok(self.flag(name)? == Some(true))
    }

    /// 0 if there is none.
    pub fn number(&self, name: &'static str) -> Result<f64, Fault> {
        self.field(name).map_or(Ok(0.0), Field::number)
    }
}
