//! Writes workbooks.

use std::io::{Cursor, Write};

/// Sheets, each with its name and its rows.
pub type Sheets<'a> = [(&'a str, &'a str)];

pub fn archive(parts: &[(String, String)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        let options = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        writer.start_file(name, options).unwrap();
        writer.write_all(text.as_bytes()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// `cell` writes one cell, and a row stands in the element `row`.
pub fn rows(text: &str, row: &str, cell: impl Fn(&str) -> String) -> String {
    text.split(';').map(|cells| format!("<{row}>{}</{row}>", cells.split(',').map(&cell).collect::<String>())).collect()
}

/// A number after `@` has the style of a date, and one after `^` is shown in ns.
pub fn xlsx(sheets: &Sheets<'_>) -> Vec<u8> {
    let cell = |text: &str| match text.strip_prefix('@') {
        Some(days) => format!(r#"<c s="1"><v>{days}</v></c>"#),
        None if text.starts_with('^') => format!(r#"<c s="2"><v>{}</v></c>"#, &text[1..]),
        None if text.parse::<f64>().is_ok() => format!("<c><v>{text}</v></c>"),
        None => format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    let mut parts = Vec::new();
    let mut listed = String::new();
    let mut related = String::new();
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    for (place, (name, text)) in sheets.iter().enumerate() {
        let sheet = format!("<worksheet><sheetData>{}</sheetData></worksheet>", rows(text, "row", cell));
        parts.push((format!("xl/worksheets/{place}.xml"), sheet));
        listed += &format!(r#"<sheet name="{name}" r:id="r{place}"/>"#);
        related +=
            &format!(r#"<Relationship Id="r{place}" Type="{kinds}/worksheet" Target="worksheets/{place}.xml"/>"#);
    }
    let main = format!(r#"<Relationship Id="r" Type="{kinds}/officeDocument" Target="xl/workbook.xml"/>"#);
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{main}</Relationships>")),
        ("xl/workbook.xml".into(), format!(r#"<workbook xmlns:r="{kinds}"><sheets>{listed}</sheets></workbook>"#)),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{related}</Relationships>")),
        (
            "xl/styles.xml".into(),
            r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0\ &quot;ns&quot;"/></numFmts>
            <cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/></cellXfs></styleSheet>"#
                .into(),
        ),
    ]);
    archive(&parts)
}

pub fn ods_of(tables: &str) -> Vec<u8> {
    archive(&[
        ("mimetype".into(), "application/vnd.oasis.opendocument.spreadsheet".into()),
        ("META-INF/manifest.xml".into(), "<manifest:manifest/>".into()),
        ("content.xml".into(), format!("<office:spreadsheet>{tables}</office:spreadsheet>")),
    ])
}

pub fn ods_rows(text: &str) -> String {
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(_) => format!(r#"<table:table-cell office:value-type="float" office:value="{text}"/>"#),
        Err(_) => format!(r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#),
    };
    rows(text, "table:table-row", cell)
}

pub fn ods(sheets: &Sheets<'_>) -> Vec<u8> {
    let table =
        |(name, text): &(&str, &str)| format!(r#"<table:table table:name="{name}">{}</table:table>"#, ods_rows(text));
    ods_of(&sheets.iter().map(table).collect::<String>())
}
