//! Lists of streams: what one states is honoured, and what it leaves out is safe, asked for or open.

use super::*;
use crate::{ImportQuestion, PathSeparator};

fn fast_ethernet() -> Options {
    Options { rate: Some(quantity("100 Mbit/s")), ..Options::default() }
}

/// With the link rate and the switches' latency settled.
fn settled() -> Options {
    Options { latency: Some(us(0)), ..fast_ethernet() }
}

fn list_with(text: &str, options: &Options) -> Scenario {
    read_texts(&[text], options).unwrap().scenario
}

fn list(text: &str) -> Scenario {
    list_with(text, &settled())
}

fn row(headings: &str, cells: &str) -> Scenario {
    list(&format!("name,{headings}\nf,{cells}\n"))
}

fn question(text: &str) -> ImportQuestion {
    read_texts(&[text], &settled()).unwrap_err().question().unwrap().clone()
}

/// A list of two streams that differ in these columns.
fn ranked(headings: &str, [first, second]: [&str; 2]) -> String {
    format!("name,size,period (ms),{headings}\nf,100,1,{first}\ng,100,1,{second}\n")
}

#[test]
fn a_frame_and_a_payload_take_their_time_on_the_wire() {
    // 16 × 84 B take 107.52 µs in each 100 µs, and 20 × 84 B take 134.4 µs.
    assert_eq!(delay(&list(sample!("overhead-zero.csv")), "io"), None);
    let payloads = list(sample!("payload.csv"));
    assert_eq!((delay(&payloads, "can"), open(&payloads)), (Some(us("134.4")), vec![]));
    for (overhead, expected) in [("0 B", "12.8"), ("38 B", "134.4"), ("92 B", "160")] {
        let options = Options { overhead: Some(quantity(overhead)), ..settled() };
        assert_eq!(delay(&list_with(sample!("payload.csv"), &options), "can"), Some(us(expected)));
    }
    assert_eq!(delay(&row("size (B),period (ms)", "20,1"), "f"), Some(us("6.72")));
    // 120 B and 142 B.
    assert_eq!(delay(&list("name,size,payload,period (ms)\nf,100,,1\ng,,100,1\n"), "f"), Some(us("20.96")));
    assert_open(&row("message size,period (ms)", "4000,1"), "one frame");
}

#[test]
fn padding_grows_a_bucket_too() {
    // Ten payloads of 6 B become ten of 42 B.
    let padded = row("payload,rate,burst", "6,1 Mbit/s,60");
    assert_eq!(flows(&padded), ["f, FIFO, egress, 42 B to 42 B, 420 B 7 Mbit/s, none"]);
}

#[test]
fn a_largest_size_is_not_the_smallest() {
    let scenario = list_with(sample!("max-size-is-min.csv"), &Options { overhead: Some(quantity("0 B")), ..settled() });
    assert!(delay(&scenario, "ctl").is_none_or(|bound| bound >= us(471)));
    for (heading, smallest) in [("Size max", "64 B"), ("Lmax", "64 B"), ("max payload", "42 B"), ("size", "500 B")] {
        assert_eq!(*row(&format!("{heading},period (ms)"), "500,1").flows.raw[0].smallest(), quantity(smallest));
    }
}

#[test]
fn a_size_that_no_frame_has_is_asked_for() {
    let text = "name,size,period (ms)\nf,1.5,1\n";
    assert_eq!(
        [question(text), question(&text.replace("1.5", "2"))],
        [ImportQuestion::SizeUnit, ImportQuestion::SizeUnit]
    );
    assert_eq!(question("Sizes in kB\nname,size,period (ms)\nf,64,1\n"), ImportQuestion::SizeUnit);
    let scenario = list_with(text, &Options { size_unit: Some("kB".into()), ..settled() });
    assert_eq!(scenario.flows.raw[0].max_packet, quantity("1500 B"));
}

#[test]
fn an_sr_class_has_a_shaper_whose_slope_is_open() {
    let scenario = list(sample!("sr-class-unshaped.csv"));
    // 8 × 320 B in each ms. The last waits 7 × 125 µs for credit and 121.6 µs for a file's packet, and takes 25.6 µs.
    assert_eq!(scenario.ports.raw[0].queues.raw[0].idle_slope(), Some(&quantity("20.48 Mbit/s")));
    assert_eq!(delay(&scenario, "audio"), Some(us("1022.2")));
    assert_open(&scenario, "idleSlope of \"A\"");
    assert_open(&list(&ranked("PCP,SR class", ["3,A", "0,"])), "idleSlope of \"priority 3\"");
    assert_open(&list(&ranked("class", ["Audio (AVB)", "BE"])), "idleSlope");
    assert_open(&list(&ranked("class", ["ST", "BE"])), "no gates");
}

#[test]
fn a_stream_may_send_the_most_that_any_column_says() {
    let packets = |scenario: Scenario| match scenario.flows.raw[0].contract {
        Contract::Periodic { packets, .. } => packets,
        _ => 0,
    };
    assert_eq!(packets(list(sample!("burst-dropped.csv"))), 30);
    for (heading, cell, expected) in
        [("burst (frames)", "4", 4), ("burst", "3 packets", 3), ("rate", "4 Mbit/s", 5), ("rate", "0.96 Mbit/s", 1)]
    {
        assert_eq!(packets(row(&format!("size,period (ms),{heading}"), &format!("100,1,{cell}"))), expected);
    }
    assert!(listed("size,period (ms),burst", "100,1,4").unwrap_err().to_string().contains("burst (frames)"));
    assert!(flows(&row("size,period (ms),frequency (Hz)", "100,1,2000"))[0].contains("every 500 µs"));
    let bucket = row("size,rate,frames,jitter", "100,8 Mbit/s,3,50 us");
    assert!(flows(&bucket)[0].contains("350 B 8 Mbit/s") && bucket.assumptions.is_empty());
    assert_open(&row("size,rate", "100,8 Mbit/s"), "one packet at a time");
}

#[test]
fn a_bare_time_is_asked_for_or_left_open() {
    assert_eq!(question(sample!("bare-deadline.csv")), ImportQuestion::TimeUnit);
    let told = list_with(sample!("bare-deadline.csv"), &Options { time_unit: Some("us".into()), ..settled() });
    assert_eq!((open(&told), told.flows.raw[0].deadline.clone()), (vec![], Some(us(500))));
    assert_open(&row("size,period (ms),deadline", "100,10,5"), "are in ms");
    assert_open(&row("size,period", "100,125"), "are in µs");
}

#[test]
fn a_point_may_be_for_thousands_wherever_commas_do_not_part_the_cells() {
    let text = sample!("thousands-tabs.tsv");
    assert_eq!(
        [question(text), question(&text.replace('\t', "|"))],
        [ImportQuestion::Decimal, ImportQuestion::Decimal]
    );
}

#[test]
fn priorities_go_as_their_heading_or_their_words_say() {
    assert_eq!(queues(&list(sample!("prio-7-lowest.csv"))), ["priority 0", "priority 7"]);
    assert_eq!(queues(&list(sample!("prio-words-reversed.csv"))), ["High", "Low"]);
    let first = |text: &str| queues(&list(text))[0].to_owned();
    for remark in ["0 = highest", "7 is lowest", "lower is higher", "smaller first", "0-7; 0 high", "high 1 .. 8 low"] {
        assert_eq!(first(&ranked(&format!("Priority ({remark})"), ["6", "2"])), "priority 2", "{remark}");
    }
    for remark in ["0 = lowest", "higher first", "0-7", "802.1p", "PCP", "0 low - 7 high"] {
        assert_eq!(first(&ranked(&format!("Priority ({remark})"), ["2", "6"])), "priority 6", "{remark}");
    }
    for remark in ["1 = höchste", "descending", "high to low", "4 = highest", "0 high 7 high"] {
        assert_eq!(
            question(&ranked(&format!("Priority ({remark})"), ["2", "6"])),
            ImportQuestion::ClassOrder,
            "{remark}"
        );
    }
    assert_eq!(first(&format!("Note: 1 is the highest\n{}", ranked("priority", ["6", "2"]))), "priority 2");
}

#[test]
fn an_order_that_is_guessed_is_open() {
    for (heading, cells) in [
        ("class", ["gold", "tin"]),
        ("priority", ["10", "20"]),
        ("PCP", ["0", "1"]),
        ("priority", ["P1", "P2"]),
        ("priority (1-3)", ["1", "2"]),
    ] {
        assert_open(&list(&ranked(heading, cells)), "served in the order");
    }
    for (heading, cells) in [("class", ["Video", "BE"]), ("priority (1 = highest)", ["10", "20"]), ("PCP", ["0", "5"])]
    {
        assert_eq!(open(&list(&ranked(heading, cells))), [""; 0]);
    }
}

#[test]
fn a_priority_and_a_class_agree_or_the_user_chooses() {
    let text = sample!("prio-and-class.csv");
    assert_eq!(question(text), ImportQuestion::PriorityColumn(vec!["Priority".into(), "Traffic class".into()]));
    let chosen = list_with(text, &Options { priority_column: Some("traffic class".into()), ..settled() });
    assert_eq!((queues(&chosen), &chosen.flows.raw[0].queue[..]), (vec!["priority 7", "priority 0"], "priority 7"));
    assert!(matches!(question(&ranked("PCP,TC", ["5,1", "4,1"])), ImportQuestion::PriorityColumn(_)));
    for cells in [["5,2", "4,1"], ["5,control", "4,video"]] {
        let scenario = list(&ranked("PCP,class", cells));
        assert_eq!((queues(&scenario), open(&scenario)), (vec!["priority 5", "priority 4"], vec![]));
    }
}

#[test]
fn a_path_whose_names_may_have_its_marks_is_asked_for() {
    let text = sample!("path-spaces.csv");
    let hops = |scenario: Scenario| scenario.flows.raw[0].path.join(", ");
    let three_nodes = "Front ECU-Switch 1, Switch 1-Rear ECU";
    for path in ["Front ECU-Switch 1-Rear ECU", "Front ECU Rear ECU", "ES-1-SW-1", "I/O-sw"] {
        assert_eq!(
            question(&text.replace("Front ECU-Switch 1-Rear ECU", path)),
            ImportQuestion::PathSeparator,
            "{path}"
        );
    }
    assert_eq!(
        hops(list_with(text, &Options { path_separator: Some(PathSeparator::Hyphen), ..settled() })),
        three_nodes
    );
    assert_eq!(hops(imported(&[text, "from,to\nFront ECU,Switch 1\nSwitch 1,Rear ECU\n"]).scenario), three_nodes);
    assert_eq!(hops(row("size,period (ms),source,path", "100,1,ES-1,ES-1 SW-1 ES-2")), "ES-1-SW-1, SW-1-ES-2");
    assert_open(&row("size,period (ms),path", "100,1,a > s - t > b"), "\"s - t\" is one node");
    assert_open(&row("size,period (ms),path", "100,1,a > s > b & c"), "\"b & c\" is one node");
}

#[test]
fn a_column_of_times_does_not_hide_the_periods() {
    let scenario = list(sample!("time-column.csv"));
    assert_eq!(
        flows(&scenario),
        ["v, FIFO, egress, 100 B to 100 B, every 1000 µs, none", "w, FIFO, egress, 200 B to 200 B, every 500 µs, none"]
    );
}

#[test]
fn the_rate_and_the_latency_of_switches_are_open_until_they_are_given() {
    let text = "name,size,period (ms),path\nf,105,1,a > s > t > b\n";
    assert_open(&list_with(text, &Options { rate: None, ..settled() }), "the links run at 1 Gbit/s");
    let unsettled = list_with(text, &fast_ethernet());
    assert_open(&unsettled, "switches");
    assert_eq!(unsettled.assumptions[0].ports, ["a-s", "s-t"]);
    let told = list_with(text, &Options { latency: Some(us(4)), ..fast_ethernet() });
    assert_eq!((open(&told), delay(&told, "f")), (vec![], Some(us(3 * 10 + 2 * 4))));
    assert_eq!(told.ports.raw[0].min_latency, Some(us(0)));
    let linked = |column: &str| {
        let links = format!("from,to,rate (Mbit/s),{column} (us)\na,s,100,1\ns,t,100,1\nt,b,100,1\n");
        imported(&[text, &links]).scenario
    };
    assert_eq!(open(&linked("latency")), [""; 0]);
    assert_open(&linked("propagation"), "switches");
}

#[test]
fn a_route_is_open_unless_it_is_the_only_one() {
    let routed = |links: &str| read_texts(&[ENDS, links], &settled()).unwrap().scenario;
    assert_eq!(open(&routed("from,to\na,s\ns,b\ns,x\nx,y\ny,s\n")), [""; 0]);
    assert_open(&routed("from,to\na,s\ns,t\nt,b\ns,x\nx,t\n"), "fewest hops");
    assert_open(&list(ENDS), "one switch");
    assert_open(&list("name,size,period (ms),from,to,path\nf,100,1,a,b,a>s>b\ng,100,1,b,a,\n"), "other paths");
}

#[test]
fn a_table_of_links_may_have_a_title() {
    let links = "Cables of cell 4,,\nfrom,to,rate (Mbit/s)\na,b,10\n";
    assert_eq!(ports(&imported(&[ENDS, links]).scenario)[0], "a-b 10 Mbit/s 0 µs 20 B");
}

#[test]
fn an_unknown_column_is_open_if_it_seems_to_bear_on_delay() {
    let with = |heading: &str, cell: &str| row(&format!("size,period (ms),{heading}"), &format!("100,1,{cell}"));
    for (heading, cell) in
        [("Instances", "4"), ("idleSlope", "20"), ("Preemptable", "yes"), ("Type", "AVB"), ("Prio 1=top", "2")]
    {
        assert_open(&with(heading, cell), heading);
    }
    for (heading, cell) in [("VLAN ID", "4"), ("Preemptable", "no"), ("Type", "camera"), ("Payload type", "H.264")] {
        assert_eq!(open(&with(heading, cell)), [""; 0]);
    }
}

#[test]
fn a_column_is_open_if_it_ranks_counts_or_measures() {
    for (heading, cell) in [
        ("DSCP", "46"),
        ("Criticality", "high"),
        ("Number of ECUs", "8"),
        ("Anzahl", "8"),
        ("Retries", "3"),
        ("Min. distance (us)", "5"),
        ("VLAN tag (B)", "4"),
        ("Extra", "5 us"),
        ("MACsec", "yes"),
        ("Type", "Poisson"),
        ("Direction", "bidirectional"),
        ("Security", "MACsec"),
        ("Notes", "sent as 8 frames"),
        ("Remarks", "each scan is split over a dozen UDP datagrams"),
        ("Comment", "jumbo frames during backup"),
        ("Send type", "cyclic + on change"),
    ] {
        assert_open(&row(&format!("size,period (ms),{heading}"), &format!("100,1,{cell}")), heading);
    }
    for (heading, cell) in
        [("VLAN ID", "5"), ("Revision", "12"), ("Status", "3"), ("Cameras", "1"), ("Notes", "see 2b"), ("Rack", "4B")]
    {
        let scenario = row(&format!("size,period (ms),{heading}"), &format!("100,1,{cell}"));
        assert_eq!(open(&scenario), [""; 0], "{heading}");
    }
}

#[test]
fn the_frame_size_of_a_traffic_specification_is_a_payload() {
    // 100 B, and 42 B around them.
    let scenario = row("MaxFrameSize,MaxFramesPerInterval,Interval (us)", "100,1,1000");
    assert_eq!(scenario.ports.raw[0].overhead.clone() + &scenario.flows.raw[0].max_packet, quantity("142 B"));
}

#[test]
fn what_a_title_a_name_or_a_path_may_mean_is_open() {
    assert_open(&list("# Link speed: 10 Mbit/s\nname,size,period (ms)\nf,100,1\n"), "10 Mbit/s");
    assert_eq!(open(&list("# Link speed: 100 Mbit/s\nname,size,period (ms)\nf,100,1\n")), [""; 0]);
    assert_open(&list("name,size,period (ms)\ncamera (x8),100,1\n"), "has a count");
    assert_open(&list("name,size,period (ms)\ncamera 1-4,100,1\n"), "has a count");
    assert_open(&list("name,size,period (ms)\n4 wheel sensors,100,1\n"), "has a count");
    assert_open(&list("name,size,period (ms)\nf,100,1\n# the rest is office traffic\n"), "office traffic");
    assert_eq!(open(&list("# Traffic of the rest rooms\nname,size,period (ms)\n2 door status,100,1\n")), [""; 0]);
    assert_eq!(open(&list("name,size,period (ms)\nflow 1-4,100,1\n")), [""; 0]);
    assert_open(
        &list("# All links are half-duplex\nname,size,period (ms)\nf,100,1\n"),
        "\"All links are half-duplex\"",
    );
    assert_open(&row("size,period (ms),path", "100,1,a <-> s <-> b"), "both ways");
    assert_open(&row("size,period (ms),path", "100,1,a > s > all"), "\"all\" is one station");
    assert_open(&list(&ranked("path", ["a > s > b", "c > s.p3 > b"])), "not a port of \"s\"");
}

#[test]
fn the_latency_of_the_switches_adds_to_that_of_the_links() {
    let streams = "name,size,period (ms),path\nf,105,1,a > s > b\n";
    let links = "from,to,rate (Mbit/s),latency (us)\na,s,100,0.5\ns,b,100,0.5\n";
    let read = |links: &str, latency| {
        read_texts(&[links, streams], &Options { latency, ..Options::default() }).unwrap().scenario
    };
    assert_eq!(delay(&read(links, None), "f"), Some(us(21)));
    assert_eq!(delay(&read(links, Some(us(100))), "f"), Some(us(121)));
    assert_open(&read(&links.replace("latency (us)", "length (km)"), Some(us(0))), "length (km)");
}

#[test]
fn a_protocol_with_headers_of_its_own_is_open_beside_a_payload() {
    assert_open(&row("payload,period (ms),protocol", "100,1,UDP/IPv6"), "protocol");
    assert_eq!(open(&row("frame size,period (ms),protocol", "100,1,UDP/IPv6")), [""; 0]);
}
