//! Workbooks that the tests write. Rows are parted by `;`, and cells by `,`.

use std::io::Cursor;
use std::io::Write;

use super::*;
use crate::testing::workbooks::*;

#[test]
fn a_workbook_gives_its_sheet_of_packets() {
    for write in [xlsx, ods] {
        let book = write(&[("Notes", "Measured in May"), ("Run", "Bench 2;time,length;ms,bytes;0.25,100;1.75,1200")]);
        assert_eq!(listed(&from_bytes(&book).unwrap()), "0 µs 100 B, 1500 µs 1200 B");
        let wrong = from_bytes(&write(&[("Run", "time,length;0,100;oops,100")])).unwrap_err().to_string();
        assert!(wrong.contains("sheet \"Run\": line 3: \"oops\" is not a time"), "{wrong}");
    }
    let unclear = |rows| from_bytes(&xlsx(&[("Run", rows)])).unwrap_err().to_string();
    assert!(unclear("time,length;@0.99999,100;@0.00001,100").contains("midnight"));
    assert_eq!(
        listed(&from_bytes(&xlsx(&[("Run", "time,length;0,110.00000000000001;1.125,64")])).unwrap()),
        "0 µs 110 B, 1.125 s 64 B"
    );
    let dated = from_bytes(&xlsx(&[("Run", "time,length;@45000.5,100;@45001.25,200")])).unwrap();
    assert_eq!(listed(&dated), format!("0 µs 100 B, {} s 200 B", 18 * 3600));
}

#[test]
fn a_workbook_gives_streams_with_their_links() {
    let sheets = [
        ("Links", "from,to,rate;a,s,100 Mbit/s;s,b,10 Mbit/s"),
        ("Streams", "name,size,period (us),source,destination;f,100,500,a,b"),
    ];
    for write in [xlsx, ods] {
        let ports = from_bytes(&write(&sheets)).unwrap().scenario.ports;
        assert_eq!(
            ports.iter().map(|port| format!("{} {}", port.name, port.rate)).collect::<Vec<_>>(),
            ["a-s 100 Mbit/s", "s-b 10 Mbit/s"]
        );
    }
}

#[test]
fn of_two_sheets_of_packets_the_user_chooses() {
    let book = xlsx(&[("Monday", "time,length;0,100"), ("Tuesday", "time,length;0,200")]);
    assert!(from_bytes(&book).map_err(asked).unwrap_err().contains("asks Sheet"));
    let options = Options { sheet: Some("Tuesday".into()), ..Options::default() };
    assert_eq!(listed(&built(read_bytes(&book, &options, &Progress::default()), &options).unwrap()), "0 µs 200 B");
}

#[test]
fn a_workbook_that_repeats_without_end_is_refused() {
    let cell = r#"<table:table-cell table:number-columns-repeated="90" office:value-type="float" office:value="1"/>"#;
    let table = format!(
        r#"<table:table table:name="a"><table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row></table:table>"#
    );
    assert!(from_bytes(&ods_of(&table)).unwrap_err().to_string().contains("limit"));
    assert!(
        from_bytes(&archive(&[("a.csv".into(), "time".into())])).unwrap_err().to_string().contains("unpack it first")
    );
}

#[test]
fn each_row_gets_the_cells_that_are_merged_over_it() {
    let described = |book: &[u8]| {
        let flows = from_bytes(book).unwrap().scenario.flows;
        let burst = |flow: &lastbit_engine::model::scenario::Flow| flow.contract.burst(&flow.max_packet).unwrap();
        flows.iter().map(|flow| (burst(flow), flow.deadline.clone())).collect::<Vec<_>>()
    };
    let merged = (quantity("30 kB"), Some(us(300)));
    assert_eq!(described(include_bytes!("../../../../tests/verdicts/merged.xlsx")), vec![merged.clone(); 3]);
    let spanning = |value: &str| format!(r#"office:value="{value}" table:number-rows-spanned="2""#);
    let table = ods_rows("name,size,period (us),frames,deadline (us);a,1500,1000,20,300;b,1500,1000");
    let table = table.replace("office:value=\"20\"", &spanning("20")).replace("office:value=\"300\"", &spanning("300"));
    assert_eq!(described(&ods_of(&format!(r#"<table:table table:name="a">{table}</table:table>"#))), vec![merged; 2]);
}

#[test]
fn a_unit_in_a_format_is_read_or_asked_for() {
    let book = include_bytes!("../../../../tests/verdicts/unit-in-format.xlsx");
    assert!(from_bytes(book).map_err(asked).unwrap_err().contains("asks SizeUnit"));
    let options = Options { size_unit: Some("kB".into()), ..Options::default() };
    let told = built(read_bytes(book, &options, &Progress::default()), &options).unwrap();
    assert_eq!(told.scenario.flows.raw[0].max_packet, quantity("2000 B"));

    let deadline = |book: Vec<u8>| from_bytes(&book).unwrap().scenario.flows.raw[0].deadline.clone();
    assert_eq!(deadline(xlsx(&[("a", "name,size,period (ms),deadline;f,100,1,^900")])), Some(us("0.9")));
    let shown = r#"office:value="900"><text:p>900 ns</text:p></table:table-cell>"#;
    let table = ods_rows("name,size,period (ms),deadline;f,100,1,900").replace("office:value=\"900\"/>", shown);
    assert_eq!(deadline(ods_of(&format!(r#"<table:table table:name="a">{table}</table:table>"#))), Some(us("0.9")));
}

#[test]
fn a_sheet_of_numbers_that_is_not_read_is_open() {
    let streams = ("Streams", "name,size,period (us);f,100,500");
    let is_open = |other| {
        let assumptions = from_bytes(&xlsx(&[streams, other])).unwrap().scenario.assumptions;
        assumptions.iter().any(|assumption| assumption.that.contains("\"Other\""))
    };
    assert!(is_open(("Other", "switch,processing (us);s,200")));
    assert!(!is_open(("Other", "Notes;Made for the review")));
}

#[test]
fn a_count_in_a_table_of_packets_is_open() {
    let imported = from_bytes(&xlsx(&[("Packets", "time (us),length,count;0,100,8;1000,100,8")])).unwrap();
    assert!(imported.scenario.assumptions.iter().any(|assumption| assumption.that.contains("one packet")));
}

#[test]
fn a_note_or_a_comment_that_speaks_of_delay_is_open() {
    let rows = "name,size (B),period (ms);f,100,1";
    let is_open = |book: &[u8], words: &str| {
        let scenario = from_bytes(book).unwrap().scenario;
        scenario.assumptions.iter().any(|assumption| assumption.that.contains(words))
    };
    assert!(is_open(&xlsx(&[("Streams", rows), ("Notes", "The switch has one FIFO queue")]), "\"Notes\""));
    assert!(!is_open(&xlsx(&[("Streams", rows), ("Notes", "Agreed with the supplier")]), "\"Notes\""));

    let commented = |comment: &str| {
        let mut book = zip::ZipWriter::new_append(Cursor::new(xlsx(&[("Streams", rows)]))).unwrap();
        book.start_file("xl/comments1.xml", zip::write::SimpleFileOptions::default()).unwrap();
        write!(book, r#"<comments><comment ref="B2"><text><t>{comment}</t></text></comment></comments>"#).unwrap();
        book.finish().unwrap().into_inner()
    };
    assert!(is_open(&commented("8 frames per cycle"), "\"8 frames per cycle\""));
    assert!(!is_open(&commented("checked in May"), "remark"));

    let note = "<office:annotation><text:p>8 frames per cycle</text:p></office:annotation><text:p>f<";
    let cells = ods_rows(rows).replace("<text:p>f<", note);
    assert!(is_open(&ods_of(&format!(r#"<table:table table:name="S">{cells}</table:table>"#)), "8 frames"));
}
