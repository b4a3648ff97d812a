//! The expected values are worked out by hand from each format's rules.

/// One of the inputs that once got a false guarantee.
macro_rules! sample {
    ($name:literal) => {
        include_str!(concat!("../../../../../tests/verdicts/", $name))
    };
}

mod export;
mod lists;
mod tools;

use lastbit_engine::bound::Bounds;
use lastbit_engine::model::scenario::{Contract, Scenario};
use lastbit_engine::sim::{Detail, simulate};
use lastbit_engine::support::progress::Progress;
use lastbit_engine::testing::{network, quantity, us};

use super::*;
use crate::testing::networks::*;
use crate::{ClassOrder, Kind, Reading, read_text};

/// As if each text were a file, named by its number.
fn read_texts(texts: &[&str], options: &Options) -> Result<Imported, Error> {
    let names: Vec<String> = (1..=texts.len()).map(|number| format!("file {number}")).collect();
    let file = |(name, text)| Some(File { name: String::as_str(name), text, role: role_of(text)? });
    let files: Option<Vec<_>> = names.iter().zip(texts.iter().copied()).map(file).collect();
    read(&files.ok_or_else(|| Error::new("this is none of a network's files"))?, options)
}

fn imported(texts: &[&str]) -> Imported {
    read_texts(texts, &Options::default()).unwrap()
}

fn refusal(texts: &[&str]) -> String {
    read_texts(texts, &Options::default()).unwrap_err().to_string()
}

/// The clauses of its open assumptions.
fn open(scenario: &Scenario) -> Vec<&str> {
    scenario.assumptions.iter().map(|assumption| &assumption.that[..]).collect()
}

#[track_caller]
fn assert_open(scenario: &Scenario, words: &str) {
    assert!(matches!(open(scenario)[..], [only] if only.contains(words)), "{words}: {:?}", open(scenario));
}

fn delay(scenario: &Scenario, flow: &str) -> Option<lastbit_engine::numbers::quantity::Time> {
    Bounds::of(&network(scenario)).flows[scenario.find_flow(flow).unwrap()].delay()
}

/// The texts with one change in one of them.
fn changed(texts: &[&str], old: &str, new: &str) -> Vec<String> {
    let place = texts.iter().position(|text| text.contains(old)).unwrap_or_else(|| panic!("no {old}"));
    let mut texts: Vec<String> = texts.iter().map(|text| text.to_string()).collect();
    texts[place] = texts[place].replacen(old, new, 1);
    texts
}

fn read_changed(texts: &[&str], old: &str, new: &str) -> Result<Imported, Error> {
    let texts = changed(texts, old, new);
    read_texts(&texts.iter().map(String::as_str).collect::<Vec<_>>(), &Options::default())
}

fn ports(scenario: &Scenario) -> Vec<String> {
    scenario
        .ports
        .iter()
        .map(|port| format!("{} {} {} {}", port.name, port.rate, port.latency, port.overhead))
        .collect()
}

fn flows(scenario: &Scenario) -> Vec<String> {
    let describe = |flow: &lastbit_engine::model::scenario::Flow| {
        let contract = match &flow.contract {
            Contract::TokenBucket { burst, rate } => format!("{burst} {rate}"),
            Contract::Periodic { period, packets: 1, jitter, .. } if jitter.is_zero() => format!("every {period}"),
            other => format!("{other:?}"),
        };
        let paths: Vec<String> = flow.routes().iter().map(|route| route.join(" ")).collect();
        let deadline = flow.deadline.as_ref().map_or("none".into(), ToString::to_string);
        let name = &flow.name;
        let queue = &flow.queue;
        let smallest = flow.smallest();
        let largest = &flow.max_packet;
        format!("{name}, {queue}, {}, {smallest} to {largest}, {contract}, {deadline}", paths.join(" | "))
    };
    scenario.flows.iter().map(describe).collect()
}

fn queues(scenario: &Scenario) -> Vec<&str> {
    scenario.ports.raw[0].queues.iter().map(|queue| &queue.name[..]).collect()
}

#[test]
fn wopanet_has_ideal_senders_multicast_and_bare_numbers() {
    let Imported { scenario, report } = imported(&[WOPANET]);
    assert_eq!(
        ports(&scenario),
        ["camera-hub 100 Mbit/s 0 µs 0 B", "hub-screen 100 Mbit/s 4 µs 0 B", "hub-logger 50 Mbit/s 4 µs 0 B"]
    );
    assert_eq!(
        flows(&scenario),
        [
            "video, priority 0, camera-hub hub-screen | camera-hub hub-logger, 64 B to 1000 B, 2000 B 8 Mbit/s, 2000 µs",
            "pressure, priority 0, hub-logger, 142 B to 142 B, every 500 µs, 1000 µs"
        ]
    );
    assert_eq!((&scenario.title[..], scenario.ports.raw[1].from.as_deref()), ("cabin", Some("hub")));
    assert!(report.notes.join(" ").contains("milliseconds") && scenario.assumptions.is_empty());
}

#[test]
fn a_wopanet_link_goes_both_ways_unless_the_way_back_has_its_own() {
    let back = r#"<flow name="back" source="screen" period="1ms" maximum-packet-size="80B" priority="High">
        <target><path node="hub"/><path node="camera"/></target></flow>
        <link from="screen" to="hub" transmission-capacity="10Mbps"/></elements>"#;
    let scenario = read_changed(&[WOPANET], "</elements>", back).unwrap().scenario;
    assert_eq!(ports(&scenario)[3..], ["screen-hub 10 Mbit/s 0 µs 0 B", "hub-camera 100 Mbit/s 4 µs 0 B"]);
    assert_eq!(queues(&scenario), ["priority 1", "priority 0"]);
}

#[test]
fn paths_that_part_at_an_ideal_sender_become_flows_of_their_own() {
    let Imported { scenario, report } = read_changed(&[WOPANET], r#"source="camera""#, r#"source="probe""#).unwrap();
    let router: Vec<_> = scenario.flows.iter().map(|flow| format!("{} {}", flow.name, flow.path.join(" "))).collect();
    assert_eq!(router, ["video hub-screen", "video (2) hub-logger", "pressure hub-logger"]);
    assert!(report.warnings.iter().any(|warning| warning.contains("not one tree")));
}

#[test]
fn entities_and_deep_nesting_are_refused() {
    let laughs = "<!DOCTYPE elements [<!ENTITY a \"aaaa\"><!ENTITY b \"&a;&a;\">]>\n<elements name=\"&b;\"/>";
    assert!(refusal(&[laughs]).contains("line 1: the DOCTYPE declares entities"));
    assert!(refusal(&["<elements>\n<flow name=\"&secret;\"/></elements>"]).contains("line 2: the XML is malformed"));
    assert!(refusal(&[&"<a>".repeat(1_000_000)]).contains("nested more than 16 deep"));
    assert!(refusal(&[&"[".repeat(1_000_000)]).contains("not Saihu's"));
    assert!(refusal(&[&"{\"a\":".repeat(1_000_000)]).contains("not Saihu's"));
}

#[test]
fn saihu_numbers_take_the_nearest_unit_and_are_exact() {
    let scenario = imported(&[SAIHU]).scenario;
    assert_eq!(ports(&scenario), ["feed 100 Mbit/s 1 µs 0 B", "left 100 Mbit/s 5 µs 0 B", "right 50 Mbit/s 2 µs 0 B"]);
    assert_eq!(
        flows(&scenario),
        [
            "torque, FIFO, feed left | feed right, 64 B to 300 B, 600 B 4 Mbit/s, none",
            "vision, FIFO, right, 500 B to 1500 B, 3000 B 12 Mbit/s, none"
        ]
    );
    let long = read_changed(&[SAIHU], "[0.005]", "[1.00000000000000000001e-2]").unwrap().scenario;
    assert_eq!(long.ports.raw[1].latency, quantity("10.0000000000000000001 us"));
    let Imported { scenario, report } =
        read_changed(&[SAIHU], "[600], \"rates\": [4]", "[900, 100], \"rates\": [4, 3]").unwrap();
    assert_eq!(
        scenario.flows.raw[0].contract,
        Contract::TokenBucket { burst: quantity("300 B"), rate: quantity("3 Mbit/s") }
    );
    assert!(["least rate", "raised"].iter().all(|words| report.warnings.join(" ").contains(words)));
}

#[test]
fn the_challenge_has_its_own_deadlines_and_overhead() {
    let scenario = imported(&[CHALLENGE]).scenario;
    assert_eq!(ports(&scenario)[..2], ["ES1-SW1 1 Gbit/s 0 µs 20 B", "SW1-SW2 1 Gbit/s 0 µs 20 B"]);
    assert_eq!(
        flows(&scenario),
        [
            "STR_ES1_ES2_A, TC7, ES1-SW1 SW1-SW2 SW2-ES2, 100 B to 230 B, every 250 µs, 125 µs",
            "STR_ES3_ES2_A, TC3, ES3-SW2 SW2-ES2, 480 B to 480 B, every 500 µs, 1000 µs",
            "STR_ES1_ES3_A, TC0, ES1-SW1 SW1-SW2 SW2-ES3, 64 B to 1480 B, every 1000 µs, none"
        ]
    );
    let bare = &CHALLENGE[CHALLENGE.find("TSN_Stream").unwrap()..];
    assert_eq!((Kind::of_text(CHALLENGE), imported(&[bare]).scenario), (Kind::Network(Role::Thales), scenario));
}

#[test]
fn tsnkit_alone_is_one_queue_and_with_a_schedule_nothing_waits() {
    let scenario = imported(&[TSNKIT[1], TSNKIT[0]]).scenario;
    assert_eq!(ports(&scenario), ["2-0", "0-1", "1-3", "4-1"].map(|name| format!("{name} 1 Gbit/s 2 µs 0 B")));
    assert_eq!(
        flows(&scenario),
        [
            "0, FIFO, 2-0 0-1 1-3, 250 B to 250 B, every 100 µs, 30 µs",
            "1, FIFO, 4-1 1-3, 500 B to 500 B, every 200 µs, 120 µs"
        ]
    );
    let scenario = imported(&TSNKIT).scenario;
    let gates = scenario.ports.raw[2].gates.iter().map(|entry| format!("{} {}", entry.open.concat(), entry.duration));
    assert_eq!(
        gates.collect::<Vec<_>>(),
        [" 8 µs", "queue 0 2 µs", " 16 µs", "queue 1 4 µs", " 78 µs", "queue 0 2 µs", " 90 µs"]
    );
    assert_eq!(scenario.flows.raw[1].contract.phase(), Some(&us(20)));
    let bounds = Bounds::of(&network(&scenario));
    let trace = simulate(&network(&scenario), Detail::Summary).unwrap();
    assert!(bounds.flows.iter().all(|flow| flow.delay() == Some(us(12))));
    assert!(trace.flows.iter().all(|flow| flow.worst_delay == Some(us(12))));
}

#[test]
fn windows_that_touch_or_wrap_join_up() {
    let rows = "\"(4, 1)\",1,199000,201000,200000\n\"(4,1)\",1,1000,24000,200000";
    let scenario = read_changed(&TSNKIT, "\"(4, 1)\",1,20000,24000,200000", rows).unwrap().scenario;
    let gates: Vec<_> =
        scenario.ports.raw[3].gates.iter().map(|entry| (entry.open.len(), entry.duration.clone())).collect();
    assert_eq!(gates, [(1, us(24)), (0, us(175)), (1, us(1))]);
}

#[test]
fn dtu_streams_are_regulated_buckets_on_the_fewest_hops() {
    let scenario = imported(&DTU).scenario;
    assert_eq!(
        flows(&scenario),
        [
            "Archive, priority 2, Arm-North North-South South-Desk, 1250 B to 1250 B, 1250 B 5 Mbit/s, 9000 µs",
            "Position, priority 6, Arm-North North-South South-Cell, 125 B to 125 B, 125 B 4 Mbit/s, 400 µs",
            "Command, priority 6, Desk-South South-Cell, 250 B to 250 B, 250 B 4 Mbit/s, 300 µs"
        ]
    );
    assert!(scenario.ports.iter().flat_map(|port| &port.queues).all(|queue| queue.regulator.is_some()));
    let headed = ["PCP,StreamName,StreamType,Source,Destination,Size,Period,Deadline\n", "Type,Name,Ports,Domain\n"];
    assert_eq!(imported(&[&(headed[1].to_owned() + DTU[1]), &(headed[0].to_owned() + DTU[0])]).scenario, scenario);
    let options =
        Options { class_0: Some(ClassOrder::Highest), rate: Some(quantity("100 Mbit/s")), ..Options::default() };
    let reversed = read_texts(&DTU, &options).unwrap().scenario;
    assert_eq!([queues(&scenario), queues(&reversed)], [["priority 6", "priority 2"], ["priority 2", "priority 6"]]);
    assert_eq!(ports(&reversed)[0], "Arm-North 100 Mbit/s 0 µs 0 B");
}

#[test]
fn a_route_avoids_end_stations_and_takes_the_earlier_of_equal_links() {
    let devices = "ES,a,2\nES,b,3\nES,short,2\nSW,s,3\nSW,left,2\nSW,right,2\n";
    let links = ["a short", "short b", "a s", "s right", "s left", "left b", "right b"]
        .map(|ends| format!("LINK,l,{},0\n", ends.replace(' ', ",0,")));
    let scenario = imported(&["1,f,ATS,a,b,100,100,100", &(devices.to_owned() + &links.concat())]).scenario;
    assert_eq!(scenario.flows.raw[0].path, ["a-s", "s-right", "right-b"]);
}

#[test]
fn a_list_of_streams_has_its_units_in_headings_or_cells() {
    let Imported { scenario, report } = imported(&[LIST]);
    assert_eq!(
        flows(&scenario),
        [
            "brake, priority 7, pedal-sw sw-wheel, 100 B to 100 B, every 500 µs, 200 µs",
            "video, priority 3, cam-sw sw-screen | cam-sw sw-disk, 1500 B to 1500 B, every 2000 µs, none"
        ]
    );
    assert_eq!(report.warnings, ["\"Owner\": this column is not known, and is left out"]);
    let routed = imported(&[LINKS, ENDS]).scenario;
    assert_eq!(
        ports(&routed)[..4],
        [
            "a-s1 100 Mbit/s 1 µs 20 B",
            "s1-s2 1 Gbit/s 0 µs 20 B",
            "s2-b 100 Mbit/s 0 µs 20 B",
            "b-s2 10 Mbit/s 0 µs 20 B"
        ]
    );
    let star = imported(&[ENDS]).scenario;
    assert!(star.flows.raw[1].path == ["b-switch", "switch-a"] && open(&star)[0].contains("one switch"));
}

#[test]
fn tsnkit_under_a_title_is_still_in_nanoseconds() {
    let plain = imported(&TSNKIT).scenario;
    for title in ["Bench 2,,,\n,,,\n", "# Exported: 2024-04-05\n", "sep=,\n"] {
        let titled = TSNKIT.map(|text| format!("{title}{text}"));
        assert_eq!(imported(&titled.each_ref().map(String::as_str)).scenario, plain, "{title}");
    }
}

#[test]
fn a_list_may_have_a_row_of_units_and_a_fence() {
    let list = imported(&["```csv\nname,size,period,deadline\n,[bit],ms,us\nf,800,2,300\n```\n"]);
    assert_eq!(flows(&list.scenario), ["f, FIFO, egress, 100 B to 100 B, every 2000 µs, 300 µs"]);
    assert!(list.report.warnings.is_empty(), "{:?}", list.report.warnings);
}

/// The one flow of a list with these further headings and cells.
fn listed(headings: &str, cells: &str) -> Result<Imported, Error> {
    read_texts(&[&format!("name,{headings}\nf,{cells}\n")], &Options::default())
}

#[test]
fn a_list_has_its_contract_in_any_of_the_usual_forms() {
    for (headings, cells, expected) in [
        ("size,period,deadline", "100,10 ms,2", "100 B to 100 B, every 10 ms, 2000 µs"),
        ("sizeBits,periodMs,deadlineUs", "800,2,300", "100 B to 100 B, every 2000 µs, 300 µs"),
        ("size,frequency (Hz)", "100,8000", "100 B to 100 B, every 125 µs, none"),
        ("size,bandwidth (Mbit/s)", "100,20", "100 B to 100 B, 100 B 20 Mbit/s, none"),
        ("frame size (min),frame size (max),period", "64,100,1 ms", "64 B to 100 B, every 1000 µs, none"),
    ] {
        assert_eq!(flows(&listed(headings, cells).unwrap().scenario), [format!("f, FIFO, egress, {expected}")]);
    }
    assert!(listed("size,period", "1.500,1 ms").map_err(crate::tests::asked).unwrap_err().contains("asks Decimal"));
}

#[test]
fn a_path_agrees_with_its_ends_or_is_refused() {
    let paths = |cells: &str| {
        let imported = listed("size,period,source,destination,path", &format!("100,1 ms,{cells}"));
        imported
            .map(|imported| imported.scenario.flows.raw[0].routes().concat().join(" "))
            .map_err(|error| error.to_string())
    };
    for cells in ["a,b,s", "a,b,s > b", "a,b,a – s – b", ",,a <-> s <-> b", ",,a -- s -- b"] {
        assert_eq!(paths(cells).as_deref(), Ok("a-s s-b"), "{cells}");
    }
    assert_eq!(paths(",,\"a > s > b, c\"").as_deref(), Ok("a-s s-b a-s s-c"));
    for (cells, cause) in [
        ("a,b,a > s > c", "its path ends at \"c\", but its listener is \"b\""),
        ("a,b,A > s > b", "its path starts at \"A\", but its talker is \"a\""),
        ("a,b,b > s > a", "its path starts at \"b\""),
        (",,b <- s <- a", "\"<-\" is no node"),
    ] {
        assert!(paths(cells).is_err_and(|error| error.contains(&format!("line 2: stream \"f\": {cause}"))), "{cells}");
    }
}

#[test]
fn a_heading_may_reverse_the_priorities_and_best_effort_goes_last() {
    let order = |heading: &str, [first, second]: [&str; 2]| {
        let text = format!("name,size,period,{heading}\nf,100,1 ms,{first}\ng,100,1 ms,{second}\n");
        queues(&imported(&[&text]).scenario).join(" > ")
    };
    assert_eq!(order("priority (1=highest)", ["3", "1"]), "priority 1 > priority 3");
    assert_eq!(order("priority (7=highest)", ["1", "3"]), "priority 3 > priority 1");
    assert_eq!(order("class", ["Best Effort", "Video"]), "Video > Best Effort");
}

#[test]
fn a_list_of_links_adds_its_delays() {
    let links = "Node A,Node B,Speed (Mbps),Length (m),Propagation delay (us),Processing delay (us)\na,b,100,9,5,2\n";
    assert_eq!(ports(&imported(&[ENDS, links]).scenario), ["a-b 100 Mbit/s 7 µs 20 B", "b-a 100 Mbit/s 7 µs 20 B"]);
}

#[test]
fn what_could_be_misread_is_pointed_out() {
    let twins = imported(&["name,size,period_us,path\nf,100,125,a>sw1>c\ng,100,125,b>SW 1>c\n"]);
    assert!(open(&twins.scenario).iter().any(|clause| clause.starts_with("\"SW 1\" and \"sw1\" are two nodes")));
    let detour = listed("size,period_us,path", "100,125,a>s>t>s>b").unwrap();
    assert_eq!(detour.report.warnings, ["\"f\": its path comes back to a node that it has left"]);
    let regional = DTU[0].replace(',', ";").replacen("1250", "1.250", 1);
    assert!(refusal(&[&regional, DTU[1]]).contains("line 1: the point in \"1.250\" could be"));
}

#[test]
fn paths_and_priorities_are_read_as_people_write_them() {
    for path in ["a>s>b", "a -> s -> b", "a → s → b", "a s b", "a-s-b", "a;s;b", "\"a, s, b\"", "\"['a', 's', 'b']\""]
    {
        let text = format!("name,size,period_us,route\nf,100,125,{path}\n");
        assert_eq!(
            flows(&imported(&[&text]).scenario),
            ["f, FIFO, a-s s-b, 100 B to 100 B, every 125 µs, none"],
            "{path}"
        );
    }
    for (classes, order) in
        [(["TC1", "tc5"], ["tc5", "TC1"]), (["BE", "A"], ["A", "BE"]), (["gold", "tin"], ["gold", "tin"])]
    {
        let text = format!(
            "Flow\tLength\tCycle time\tTraffic class\nf\t100\t1 ms\t{}\ng\t100\t1 ms\t{}\n",
            classes[0], classes[1]
        );
        assert_eq!(queues(&imported(&[&text]).scenario), order);
    }
}

#[test]
fn periods_never_become_arrivals() {
    let read = |text: &str, column: &str| {
        read_text(text, &Options { time_column: Some(column.into()), ..Options::default() }, &Progress::default())
    };
    assert!(["period", "5"].iter().all(|column| matches!(read(ENDS, column), Ok(Reading::Whole(_)))));
    assert!(matches!(read("seen,size,interval\n0,100,1\n1,100,1\n", "seen"), Ok(Reading::Traffic(_))));
    assert_eq!(Kind::of_text("time,size,interval\n0,100,1\n"), Kind::Table);
    let timed =
        |second: &str| Kind::of_text(&format!("name,time,size,period,deadline\nf,0,64,9,9\n{second},9,64,9,9\n"));
    assert_eq!([timed("f"), timed("g")], [Kind::Table, Kind::Network(Role::StreamList)]);
}

#[test]
fn a_bad_file_names_its_stream_or_line() {
    let cases: [(&[&str], &str, &str, &str); 18] = [
        (
            &[WOPANET],
            "<path node=\"screen\"/>",
            "<path node=\"scren\"/>",
            "line 14: stream \"video\": there is no node \"scren\"; did you mean",
        ),
        (
            &[WOPANET],
            "<path node=\"screen\"/>",
            "<path node=\"hub\"/>",
            "stream \"video\": there is no link from \"hub\" to \"hub\"",
        ),
        (&[WOPANET], "8Mbps", "fast", "stream \"video\": lb-rate on line 14"),
        (&[WOPANET], "</elements>", "", "line 2: <elements> is never closed"),
        (&[SAIHU], "[\"right\"]", "[\"rihgt\"]", "stream \"vision\": there is no server \"rihgt\""),
        (&[SAIHU], "[12000]", "[12000, 1]", "stream \"vision\": its curve needs lists"),
        (&[CHALLENGE], "*/", "", "the last comment never ends"),
        (&[CHALLENGE], "= TC3", "= TC9", "stream \"STR_ES3_ES2_A\": line 19, trafficClass"),
        (&[CHALLENGE], "= 500000", "= 0", "flow \"STR_ES3_ES2_A\", period: must be more than zero"),
        (&DTU, "Desk,Cell", "Desk,Cel", "file 1: line 3: stream \"Command\": there is no node \"Cel\""),
        (
            &DTU,
            "LINK,c1,North,0,South,0,",
            "",
            "line 1: stream \"Archive\": there is no route from \"Arm\" to \"Desk\"",
        ),
        (&DTU, "1250,2000", "1250,0", "line 1: stream \"Archive\": the period must be more than zero"),
        (
            &TSNKIT,
            "0,0,\"(0, 1)\",0",
            "0,0,\"(0, 1)\",2",
            "stream \"0\": the QUEUE file puts it in queue 0 and in queue 2",
        ),
        (&TSNKIT, "0,\"(0, 1)\"\n", "", "stream \"0\": its links in the ROUTE file do not lead"),
        (&TSNKIT, "\"(2, 0)\",0,0,2000", "\"(2, 1)\",0,0,2000", "file 3: line 7: there is no link from \"2\" to \"1\""),
        (&[LIST], "brake;100", "brake;many", "line 4: stream \"brake\": size: \"many\" is not a length"),
        (&[LIST], "(ms)", "(Hz)", "the heading's unit, \"Hz\", is unknown"),
        (&[LIST], "Owner", "Length", "both \"Frame size [B]\" and \"Length\" could be the size"),
    ];
    for (texts, old, new, expected) in cases {
        let error = read_changed(texts, old, new).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn files_that_do_not_make_one_network_are_refused() {
    assert!(refusal(&[DTU[0]]).contains("need the file of their topology"));
    assert!(refusal(&[TSNKIT[1]]).contains("needs the file of streams"));
    assert!(refusal(&TSNKIT[..3]).contains("means little without tsnkit's ROUTE"));
    assert!(refusal(&[WOPANET, DTU[1]]).contains("does not go with"));
    assert!(refusal(&[DTU[0], DTU[1], TSNKIT[1]]).contains("file 2 has given that already"));
}
