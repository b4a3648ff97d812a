//! A small tree of elements and attributes. Entities and deep nesting are refused before they cost anything.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::Error;

const DEEPEST: usize = 16;
const MOST_ATTRIBUTES: usize = 100;

#[derive(Default)]
pub(super) struct Element {
    pub name: String,
    pub line: usize,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Self>,
}

fn malformed(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("the XML is malformed: {:.200}", cause.to_string()))
}

impl Element {
    /// The root.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let mut reader = Reader::from_str(text);
        let mut open = vec![Self::default()];
        let mut line = 1;
        let mut counted_to = 0;
        loop {
            let start = (reader.buffer_position() as usize).clamp(counted_to, text.len());
            line += text.as_bytes()[counted_to..start].iter().filter(|byte| **byte == b'\n').count();
            counted_to = start;
            let at_line = |error: Error| error.within(format!("line {line}"));
            let event = reader.read_event().map_err(malformed).map_err(at_line)?;
            if matches!(event, Event::Eof) {
                break;
            }
            add_event(&mut open, event, line).map_err(at_line)?;
        }
        let innermost = open.pop().unwrap_or_default();
        if !open.is_empty() {
            return Err(Error::new(format!("line {}: <{:.40}> is never closed", innermost.line, innermost.name)));
        }
        let roots: Result<[Self; 1], _> = innermost.children.try_into();
        roots.map(|[root]| root).map_err(|_| malformed("it must have one outermost element"))
    }

    fn of(tag: &BytesStart<'_>, line: usize) -> Result<Self, Error> {
        let mut attributes = Vec::new();
        for attribute in tag.attributes() {
            if attributes.len() == MOST_ATTRIBUTES {
                return Err(Error::new(format!("an element has more than {MOST_ATTRIBUTES} attributes")));
            }
            let attribute = attribute.map_err(malformed)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?;
            attributes.push((String::from_utf8_lossy(attribute.key.as_ref()).into_owned(), value.trim().to_owned()));
        }
        let name = String::from_utf8_lossy(tag.local_name().as_ref()).into_owned();
        Ok(Self { name, line, attributes, children: Vec::new() })
    }

    /// An attribute that is there, and not empty.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, value)| name == key && !value.is_empty()).map(|(_, value)| &value[..])
    }

    pub fn require(&self, key: &str) -> Result<&str, Error> {
        self.get(key).ok_or_else(|| Error::new(format!("<{}> has no {key}", self.name)))
    }

    pub fn children_named(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// Puts its line before an error.
    pub fn locate(&self, error: Error) -> Error {
        error.within(format!("line {}", self.line))
    }
}

/// Adds an event to the elements that are open, under the first of which the root goes.
fn add_event(open: &mut Vec<Element>, event: Event<'_>, line: usize) -> Result<(), Error> {
    let finished = match event {
        Event::Start(_) if open.len() > DEEPEST => {
            return Err(Error::new(format!("the elements are nested more than {DEEPEST} deep")));
        }
        Event::DocType(declaration) if declaration.contains(&b'[') => {
            return Err(Error::new("the DOCTYPE declares entities or defaults, which are not read; remove it"));
        }
        Event::Start(tag) => {
            open.push(Element::of(&tag, line)?);
            None
        }
        Event::Empty(tag) => Some(Element::of(&tag, line)?),
        Event::End(_) => open.pop(),
        _ => None,
    };
    open.last_mut().ok_or_else(|| malformed("an element ends that never began"))?.children.extend(finished);
    Ok(())
}
