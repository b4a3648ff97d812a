//! Tables of packets.

use super::*;

#[test]
fn tables_as_people_save_them() {
    for text in [
        "time,length\n0,100\n0.0015,1200\n",
        "0 100\n0.0015   1200\n",
        "My capture\n\nLENGTH;Note;Time (ms)\n;;\n1200;late;3,5\n100;early;2\n",
        "sep=;\nt [µs];size (bits)\n0;800\n1.500,0;9.600\n",
        "time_ns\tlen\n1700000000000000001\t100\n1700000000001500001\t1200\n",
        "timestamp,bytes\n1700000000.123456789,100\n1700000000.124956789,\"1,200\"\n",
        "\"No.\",\"Time\",\"Source\",\"Destination\",\"Length\",\"Info\"\n\"1\",\"12:00:59.9990\",\"a\",\"b\",\"100\",\"x, y\"\n\"2\",\"12:01:00.0005\",\"a\",\"b\",\"1200\",\"\"\n",
        "Time,Length\n2024-02-29T23:59:59.9995Z,100\n2024-03-01 01:00:00.001+01:00,1200\n",
        "# made by a script\ntime,length\n0 us,100 B\n# a gap\n1.5 ms,1.2 kB\n",
        "flow,port,queue,length (B),arrival (s),start (s),departure (s)\n'=a,p,q,100,0,0,1\n'=a,r,q,100,1,1,2\n'=a,p,q,1200,1.5E-3,2,3\n",
    ] {
        assert_eq!(
            from_text(text, &Options::default()).map(|imported| listed(&imported)),
            Ok("0 µs 100 B, 1500 µs 1200 B".into()),
            "{text}"
        );
    }
}

#[test]
fn an_unclear_table_is_refused_with_its_line_or_its_flag() {
    for (text, cause) in [
        (
            "time;length\n1,500;100\n2,250;100\n",
            "line 2: \"1,500\" is ambiguous, as its mark could be decimal or for thousands; asks Decimal",
        ),
        ("time,length\n0,100\n\n\noops,100\n", "line 5: \"oops\" is not a time"),
        ("time,length\n0,5,100\n", "line 2: the row has more than the 2 cells"),
        ("time,length\n0,100\n1,\n", "line 3: the row has no time or no length"),
        ("time,length\n0,-4\n", "line 2: the length \"-4\""),
        ("time;length\n0.5;100\n0,75;100\n", "different decimal marks"),
        ("time,timestamp,length\n0,0,100\n", "asks TimeColumn"),
        ("time (ticks),length\n0,100\n", "asks TimeUnit"),
        ("time,length\n1700000000000000000,100\n", "asks TimeUnit"),
        ("1,0.5,100\n", "asks TimeColumn"),
        ("time,length\n01/02/2024,100\n", "is not a time"),
        ("time,length\n23:59:59,100\n00:00:01,100\n", "midnight"),
        ("no,time,length\n1,0.5,100\nTotal:,0.5,100\n", "line 3: the row \"Total:\" seems to sum up"),
        ("time,length,note\n0,100,\"5 inch\n1,100,a\n", "line 2: a quote opens here"),
        ("time pcp length port\n0 3 100 9\n1  200 9\n", "line 3: the row has an empty cell"),
        ("time (ms),length\nus,B\n0,100\n", "\"ms or us\" is not a unit of time"),
        ("time,length\n", "no rows"),
        ("hello\n", "no row of headings"),
    ] {
        let message = from_text(text, &Options::default()).map_err(asked).unwrap_err();
        assert!(message.contains(cause), "{text}: {message}");
    }
    let settled = |decimal| {
        listed(
            &from_text(
                "time;length\n1,500;100\n2,250;100\n",
                &Options { decimal: Some(decimal), ..Options::default() },
            )
            .unwrap(),
        )
    };
    assert_eq!(
        [settled(Decimal::Comma), settled(Decimal::Point)],
        ["0 µs 100 B, 750 ms 100 B", "0 µs 100 B, 750 s 100 B"]
    );
}

#[test]
fn too_many_flows_are_refused() {
    let rows: String = (0..10_001).map(|flow| format!("0,64,f{flow}\n")).collect();
    assert!(
        from_text(&rows, &Options::default()).unwrap_err().to_string().contains("line 10001: the limit is 10000 flows")
    );
}

#[test]
fn dates_in_their_usual_spellings() {
    for (before, after) in [
        ("5/31/2024 11:59:59.9995 PM", "6/1/2024 12:00:00.001 AM"),
        ("5/13/2024 12:59:59.9995 p. m.", "5/13/2024 1:00:00.001 P.M."),
        ("31.12.2023 23:59:59,9995", "1.1.2024 0:00:00,001"),
        ("2024/02/29 23:59:59.9995", "2024/03/01 00:00:00.001"),
        ("31 May 2024 23:59:59.9995 CEST", "01-Jun-2024 00:00:00.001 CEST"),
        ("Fri, May 31, 2024 23:59:59.9995", "Sat, June  1, 2024 00:00:00.001"),
        ("02/03/2024 11:59:59.9995 AM", "02/03/2024 12:00:00.001 PM"),
        ("2024-10-27 02:59:59.9995 +0200 CEST", "2024-10-27 02:00:00.001 +0100 CET"),
    ] {
        let imported = from_text(&format!("time;length\n{before};100\n{after};200\n"), &Options::default());
        assert_eq!(imported.map(|imported| listed(&imported)), Ok("0 µs 100 B, 1500 µs 200 B".into()), "{before}");
    }
}

#[test]
fn dates_that_cannot_be_trusted_are_refused() {
    let table = |before: &str, after: &str| format!("time;length\n{before};100\n{after};200\n");
    for (text, cause) in [
        (table("13/05/2024 10:00:00", "05/14/2024 10:00:00"), "has the month first, but"),
        (table("27 Oct 2024 02:59:59 CEST", "27 Oct 2024 02:00:01 CET"), "line 3: the zone changes"),
        (table("24/05/13 23:59:59", "24/05/14 00:00:00"), "year first or last"),
        (table("2024-05-13 10:00:00+02:00", "2024-05-13 10:00:01"), "the zone changes"),
        (table("2023-02-28 10:00:00", "2023-02-29 10:00:00"), "line 3: \"2023-02-29 10:00:00\" is not a time"),
    ] {
        assert!(from_text(&text, &Options::default()).unwrap_err().to_string().contains(cause), "{text}");
    }
    let unclear = table("01/02/2024 00:00:00", "01/03/2024 00:00:00");
    let span = |order| listed(&from_text(&unclear, &Options { dates: Some(order), ..Options::default() }).unwrap());
    assert_eq!(span(DateOrder::MonthFirst), "0 µs 100 B, 86400 s 200 B");
    assert_eq!(span(DateOrder::DayFirst), format!("0 µs 100 B, {} s 200 B", 29 * 86_400));
}

#[test]
fn tshark_and_markdown() {
    for text in [
        "frame.time,frame.len\nMay  3, 2024 12:00:01.500000000 UTC,42\nMay  3, 2024 12:00:01.501500000 UTC,200\n",
        "frame.time_delta\tframe.time_delta_displayed\tframe.len\n9\t0\t54\n9\t0.0015\t200\n",
        "date,time,length\n13/05/2024,23:59:59.9995,60\n14/05/2024,00:00:00.001,200\n",
        "frame.time_epoch,frame.len\n'1.0','60'\n'1.0015','200'\n",
        "| **time (ms)** | `length` |\n|--|--|\n| 0 | 60 |\n| 1.5 | 200 |\n\nThat is all.",
        "frame.time_delta,frame.time_relative,frame.len\n9,1,60\n9,1.0015,200\n",
        "Here it is:\n~~~\n| time | length |\n|---|--:|\n| [ms] | (B) |\n| 0 | 60 |\n| 1.5 | 200 |\n~~~\nThanks, all.",
    ] {
        let imported = from_text(text, &Options { overhead: Some(quantity("24 B")), ..Options::default() });
        assert_eq!(imported.map(|imported| listed(&imported)), Ok("0 µs 60 B, 1500 µs 200 B".into()), "{text}");
    }
}

#[test]
fn a_legacy_encoding_is_detected_and_can_be_named() {
    use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
    for (encoding, name) in [
        (WINDOWS_1252, "caméra"),
        (WINDOWS_1252, "Kühlergröße"),
        (GBK, "前置摄像头的视频"),
        (SHIFT_JIS, "前方カメラの映像"),
        (WINDOWS_1251, "передняя камера"),
    ] {
        let imported = from_bytes(&encoding.encode(&format!("time,length,flow\n0,100,{name}\n")).0).unwrap();
        assert_eq!(imported.scenario.flows.raw[0].name, name);
        assert!(imported.report.choices.iter().any(|assumption| assumption.sentence.contains(name)));
    }
    assert_eq!(listed(&from_bytes(b"time (\xb5s),length\n0,100\n5,100\n").unwrap()), "0 µs 100 B, 5 µs 100 B");
    // In ISO 8859-2, which a lone no-break space suggests, the byte of "µ" is a letter. No unit is guessed from that.
    let misread = from_bytes(b"time (\xb5s),length\n0,1\xa0000\n5,100\n").map(|imported| listed(&imported));
    assert!(misread.iter().all(|packets| packets == "0 µs 1000 B, 5 µs 100 B"), "{misread:?}");
    let options = Options { encoding: Some("cp1251".into()), ..Options::default() };
    let reading = read_bytes(&WINDOWS_1251.encode("time,length,flow\n0,100,я\n").0, &options, &Progress::default());
    assert_eq!(built(reading, &options).unwrap().scenario.flows.raw[0].name, "я");
}

#[test]
fn a_late_row_may_settle_how_the_first_are_read() {
    let span = |first: &str, usual: &str, last: &str| {
        let text = format!("time\tlength\n{first}\t64\n{}{last}\t64\n", format!("{usual}\t64\n").repeat(3000));
        from_text(&text, &Options::default()).unwrap().scenario.flows.raw[0].source.packets()[1].0.clone()
    };
    assert_eq!(span("1.000", "2.000", "2.000,5"), quantity("1000 s"));
    assert_eq!(span("01/02/2024 0:00:00", "01/03/2024 0:00:00", "01/13/2024 0:00:00"), quantity("86400 s"));
}

#[test]
fn a_length_gets_ethernets_overhead_and_padding() {
    let overhead = |size: &str| Options { overhead: Some(quantity(size)), ..Options::default() };
    let payload = Options { length_column: Some("payload".into()), ..Options::default() };
    for (heading, options, size, added) in [
        ("length", Options::default(), "64 B", "20 B"),
        ("payload", payload, "42 B", "42 B"),
        ("length", overhead("30 B"), "54 B", "30 B"),
        ("length", overhead("0 B"), "8 B", "0 B"),
    ] {
        let scenario = from_text(&format!("time (us),{heading}\n0,8\n"), &options).unwrap().scenario;
        assert_eq!(scenario.flows.raw[0].max_packet, quantity(size));
        assert_eq!(scenario.ports.raw[0].overhead, quantity(added));
    }
}

#[test]
fn what_a_table_does_not_say_is_left_open() {
    let open = |text: &str, options: &Options| {
        let scenario = from_text(text, options).unwrap().scenario;
        assert_eq!(scenario.assumptions[0].flows.len(), scenario.flows.len());
        scenario.assumptions[1..].iter().map(|open| open.that.clone()).collect::<Vec<_>>().join("; ")
    };
    let rated = at_rate("1 Gbit/s");
    let two_priorities = "time (us),length,priority\n0,100,1\n5,100,2\n";
    for (text, clauses) in [
        ("time (us),length\n0,100\n5,100\n", ""),
        ("time,length\n0,100\n5 us,100\n", ""),
        ("frame.time_relative,frame.len\n0,100\n5,100\n", ""),
        ("time,length\n0,100\n5,100\n", "the table's times are in seconds"),
        (two_priorities, "the port serves priority 2, priority 1 by strict priority, in that order"),
        (
            "port,length,arrival (s),departure (s)\np,100,0,1\n",
            "the recorded lengths include all the overhead on the wire",
        ),
    ] {
        assert_eq!(open(text, &rated), clauses, "{text}");
    }
    let ordered = Options { class_0: Some(ClassOrder::Lowest), ..Options::default() };
    assert_eq!(open(two_priorities, &ordered), "the link runs at 1 Gbit/s");
}

#[test]
fn a_port_gets_the_overhead_that_added_packets_lack() {
    let port = lastbit_engine::testing::one_port(r#"overhead: "20 B", queues: [(name: "high"), (name: "low")]"#, &[]);
    let options = Options::default();
    let progress = Progress::default();
    let Ok(Reading::Traffic(recording)) = read_text("frame.time_epoch,frame.len\n0,100\n", &options, &progress) else {
        panic!("this is a table of packets")
    };
    let added = |queue: Option<&str>| {
        let selection = Selection { flows: vec![(0, queue.map(str::to_owned))], ..Selection::default() };
        recording.build(&selection, Some((&port, 0.into())), &options, &progress).unwrap().scenario
    };
    assert_eq!(added(None).ports.raw[0].overhead, quantity("24 B"));
    assert!(is_open(&added(None), "goes to the queue") && !is_open(&added(Some("high")), "goes to the queue"));
}
