//! From files to the texts in them: unpacked, decoded, and taken out of workbooks.

use encoding_rs::{Encoding, UTF_8};
use lastbit_engine::error::suggestion;

use crate::cells::remarks;
use crate::input::workbook::Sheet;
use crate::input::{source, workbook};
use crate::recording::table;
use crate::{Error, ImportQuestion, Kind, Options, Report, SizeLimit, Source, cells, decode};

/// A file's text, or that of one of its sheets.
pub(super) struct Text {
    /// For messages.
    pub name: String,
    pub text: String,
}

fn decode_and_report(bytes: Vec<u8>, options: &Options, report: &mut Report) -> Result<String, Error> {
    let named = |label: &String| {
        let unknown =
            || Error::new(format!("\"{label:.40}\" is no encoding; some are windows-1251, gbk and shift_jis"));
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| unknown().asking(ImportQuestion::Encoding))
    };
    let named = options.encoding.as_ref().map(named).transpose()?;
    let (text, encoding) = decode(bytes, named).map_err(|error| Error::from(error).asking(ImportQuestion::Encoding))?;
    if named.is_none() && encoding.output_encoding() == UTF_8 {
        return Ok(text);
    }
    let mut cells = text.split([',', ';', '\t', '\n', '"']);
    if let Some(sample) = cells.find(|cell| cell.contains(|letter: char| !letter.is_ascii() && letter != 'µ')) {
        let name = encoding.name().replace("windows", "Windows");
        report.assume(
            ImportQuestion::Encoding,
            &name,
            format!("The file was read as {name}, which gives \"{:.40}\".", sample.trim()),
        );
    }
    Ok(text)
}

/// Whether a cell has a number, as those of a cover or of notes seldom do, or a remark about delay.
fn may_matter(sheet: &Sheet) -> bool {
    let is_relevant = |cell: &str| cells::is_number(cell.trim_matches('"')) || remarks::speaks_of_delay(cell);
    sheet.text.split(['\t', '\n']).any(is_relevant)
}

/// The sheet that the user names, or the only one that can be read. The other sheets of its network come with it.
fn choose_sheets(all: Vec<Sheet>, options: &Options, report: &mut Report) -> Result<Vec<Sheet>, Error> {
    let kinds: Vec<Kind> = all.iter().map(|sheet| Kind::of_text(&sheet.text)).collect();
    let is_main = |place: &usize| match kinds[*place] {
        Kind::Network(role) => role.has_streams(),
        kind => kind == Kind::Tc || table::is_table(&all[*place].text, options),
    };
    let names: Vec<String> = all.iter().map(|sheet| sheet.name.clone()).collect();
    let ask = |question: String| Err(Error::new(question).asking(ImportQuestion::Sheet(names.clone())));
    let main = match (&options.sheet, &(0..all.len()).filter(is_main).collect::<Vec<_>>()[..]) {
        _ if all.is_empty() => return Err(Error::new("the workbook is empty")),
        (Some(name), _) => match names.iter().position(|known| known == name) {
            Some(place) => place,
            None => return ask(format!("there is no sheet \"{name}\"; {}", suggestion(name, &names))),
        },
        (None, [first, second, ..]) => {
            return ask(format!(
                "both the sheets \"{}\" and \"{}\" could be the one to read",
                names[*first], names[*second]
            ));
        }
        (None, only) => only.first().copied().unwrap_or(0),
    };
    let is_read = |place: usize| match (kinds[main], kinds[place]) {
        (Kind::Network(own), Kind::Network(other)) if place != main => own.goes_with(other) && !other.has_streams(),
        _ => place == main,
    };
    let mut sheets = Vec::new();
    let mut unread = Vec::new();
    for (place, sheet) in all.into_iter().enumerate() {
        if is_read(place) {
            sheets.push(sheet);
        } else {
            unread.push(sheet);
        }
    }
    // A user who names the sheet has seen the others.
    for sheet in unread.iter().filter(|sheet| options.sheet.is_none() && may_matter(sheet)) {
        report.open.push(format!("the sheet \"{:.60}\", which is not read, has no bearing on delay", sheet.name));
    }
    if names.len() > 1 {
        let read: Vec<String> = sheets.iter().map(|sheet| format!("\"{}\"", sheet.name)).collect();
        report.assume(
            ImportQuestion::Sheet(names.clone()),
            &names[main],
            format!("Of the {} sheets, {} is read.", names.len(), read.join(" with ")),
        );
    }
    if sheets.iter().any(|sheet| sheet.has_dates) {
        report
            .warnings
            .push("a workbook keeps dates and times of day only to about 1 µs; seconds as numbers are exact".into());
    }
    Ok(sheets)
}

/// `name` is the file's.
fn texts_in(bytes: Vec<u8>, name: &str, options: &Options, report: &mut Report) -> Result<Vec<Text>, Error> {
    if !bytes.starts_with(workbook::MAGIC) {
        return Ok(vec![Text { name: name.to_owned(), text: decode_and_report(bytes, options, report)? }]);
    }
    let text = |sheet: Sheet| Text { name: format!("{name}, sheet \"{}\"", sheet.name), text: sheet.text };
    let sheets = choose_sheets(workbook::sheets(&bytes)?, options, report)?;
    report.open.extend(remarks::assumption_about(workbook::comments(&bytes)?));
    Ok(sheets.into_iter().map(text).collect())
}

pub(super) fn texts(file: &dyn Source, options: &Options, report: &mut Report) -> Result<Vec<Text>, Error> {
    let lists_packets = Kind::of_file(file)? == Kind::Table || options.time_column.is_some();
    let limit = if lists_packets { SizeLimit::Packets } else { SizeLimit::Usual };
    let bytes = source::contents(file, limit).map_err(|cause| source::cannot_read(file, &cause))?;
    texts_in(bytes, &file.name(), options, report).map_err(|error| error.within(file.name()))
}
