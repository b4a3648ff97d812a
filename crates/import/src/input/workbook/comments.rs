//! The comments that are pinned to a workbook's cells.

use std::io::{BufReader, Cursor, Read};

use quick_xml::events::Event;

use super::archive::damaged;
use crate::Error;

/// The elements of .xlsx and .ods that hold one.
const COMMENT_ELEMENTS: [&[u8]; 3] = [b"comment", b"threadedComment", b"annotation"];

fn comments_in(part: impl Read) -> Result<Vec<String>, Error> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(part));
    let mut buffer = Vec::new();
    let mut comments = Vec::new();
    let mut pieces: Option<Vec<String>> = None;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(element) if COMMENT_ELEMENTS.contains(&element.local_name().as_ref()) => {
                pieces = Some(Vec::new())
            }
            Event::Text(text) => {
                if let Some(pieces) = &mut pieces {
                    pieces.push(String::from_utf8_lossy(&text).trim().to_owned());
                }
            }
            Event::End(element) if COMMENT_ELEMENTS.contains(&element.local_name().as_ref()) => {
                comments.extend(pieces.take().map(|pieces| pieces.join(" ")));
            }
            Event::Eof => return Ok(comments),
            _ => {}
        }
    }
}

/// Of all its sheets. The archive must have been checked against its limit, as `sheets` does.
pub fn comments(bytes: &[u8]) -> Result<Vec<String>, Error> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut comments = Vec::new();
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let name = part.name().map_err(damaged)?.to_lowercase();
        if name == "content.xml" || (name.contains("comment") && name.ends_with(".xml")) {
            comments.extend(comments_in(part)?);
        }
    }
    Ok(comments)
}
