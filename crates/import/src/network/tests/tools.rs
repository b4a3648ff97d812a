//! Other tools' files: each is taken at its word, and what is not understood is open.

use super::*;

fn read(text: &str) -> Scenario {
    imported(&[text]).scenario
}

fn with(text: &str, old: &str, new: &str) -> Scenario {
    read_changed(&[text], old, new).unwrap().scenario
}

#[test]
fn a_sound_file_leaves_nothing_open_but_the_rate_that_it_lacks() {
    for texts in [&[WOPANET][..], &[SAIHU], &[CHALLENGE], &TSNKIT, &TSNKIT[..2], &[sample!("shared-port.xml")]] {
        assert_eq!(open(&imported(texts).scenario), [""; 0]);
    }
    assert_open(&imported(&DTU).scenario, "the links run at 1 Gbit/s");
}

#[test]
fn every_latency_on_the_way_counts() {
    let text = sample!("switch-latency.xml");
    let latch = |scenario: Scenario| (delay(&scenario, "latch").unwrap(), scenario.assumptions.len());
    assert_eq!(latch(read(text)), (us(220), 0));
    assert_eq!(
        latch(with(&text.replace(" tech-latency=\"140\"", ""), "overhead=", "tech-latency=\"0.1ms\" overhead=")),
        (us(180), 0)
    );
    assert_eq!(latch(with(text, "name=\"b\"", "prop-delay=\"5us\"")), (us(225), 0));
    let (at_source, _) = latch(with(text, "name=\"door\"", "name=\"door\" tech-latency=\"30\""));
    assert!(us(250) <= at_source && at_source < us("250.001"));
    // The probe has no rate.
    let [plain, late] = ["", "service-latency=\"1ms\""]
        .map(|latency| with(WOPANET, "name=\"probe\"", &format!("name=\"probe\" {latency}")));
    assert!(delay(&late, "pressure").unwrap() >= delay(&plain, "pressure").unwrap() + us(1000));
}

#[test]
fn a_latency_of_a_service_curve_may_be_anything_up_to_that() {
    let scenario = read(sample!("wopanet-latency.xml"));
    assert_eq!((&scenario.ports.raw[0].min_latency, &scenario.ports.raw[0].latency), (&Some(us(0)), &us(1000)));
    // What f sends in 1 ms may reach the switch at once, and takes far longer than g's deadline to leave it.
    assert!(delay(&scenario, "g").unwrap() > us(500));
    assert!(read(SAIHU).ports.iter().all(|port| port.min_latency == Some(us(0))));
}

#[test]
fn a_fifo_node_has_one_queue() {
    let text = sample!("fifo-policy.xml");
    assert_eq!(delay(&read(text), "alarm"), Some(us(310)));
    assert_eq!(delay(&with(text, "FIRST_IN_FIRST_OUT", "STATIC_PRIORITY"), "alarm"), Some(us(110)));
    let further = text.replace("<path node=\"panel\"/>", "<path node=\"panel\"/><path node=\"c\"/>");
    let further = further.replace("</elements>", "<station name=\"c\"/><link from=\"panel\" to=\"c\"/></elements>");
    let mixed = read_changed(&[&further], "FIRST_IN_FIRST_OUT", "STATIC_PRIORITY").unwrap_err().to_string();
    assert!(mixed.contains("\"panel-c\" is FIRST_IN_FIRST_OUT and \"oven-panel\" serves by priority"), "{mixed}");
}

#[test]
fn links_that_leave_by_one_port_share_it() {
    let scenario = read(sample!("shared-port.xml"));
    assert_eq!((ports(&scenario), delay(&scenario, "f0")), (vec!["s0-o0 100 Mbit/s 1 µs 0 B".into()], Some(us(801))));
    let apart = with(sample!("shared-port.xml"), "sink-f1\" fromPort=\"o0", "sink-f1\" fromPort=\"o1");
    assert_eq!(delay(&apart, "f0"), Some(us(81)));
}

#[test]
fn a_flow_without_a_size_may_send_its_burst_as_one_packet() {
    let text = sample!("wopanet-no-size.xml");
    assert_eq!(delay(&read(text), "hi"), Some(us(120 + 8)));
    assert_open(&with(text, "lb-burst=\"1500B\" lb-rate=\"10Mbps\"", "period=\"1\""), "at most 64 B");
}

#[test]
fn a_capacity_above_the_rate_is_open_where_its_packets_meet_others() {
    let faster = |old: &str| with(WOPANET, old, &old.replace("capacity=\"", "capacity=\"1"));
    let scenario = faster("\"0us\" transmission-capacity=\"100Mbps");
    assert_open(&scenario, "capacity");
    assert_eq!(scenario.assumptions[0].ports, ["hub-logger"]);
    assert_eq!(open(&faster("transmission-capacity=\"50Mbps")), [""; 0]);
    assert_open(&with(SAIHU, "\"capacity\": 100", "\"capacity\": 1000"), "capacity");
    assert_eq!(with(SAIHU, "\"capacity\": 100", "\"capacity\": 80").ports.raw[0].rate, quantity("80 Mbit/s"));
}

#[test]
fn what_a_wopanet_file_says_beyond_our_model_is_open() {
    for (old, new, words) in [
        ("FIFO+IS+PK", "ARBITRARY", "technology is \"ARBITRARY\""),
        ("FIFO+IS+PK", "", "the queues are FIFO"),
        ("FIFO+IS+PK", "FIFO+REG", "technology=\"FIFO+REG\""),
        ("<switch ", "<switch service-policy=\"WFQ\" ", "service-policy=\"WFQ\""),
        ("<switch ", "<switch idle-slope=\"5\" ", "idle-slope of <switch>"),
        ("<network ", "<network jitter=\"5\" ", "jitter of <network>"),
        ("<target>", "<target deadline=\"1us\">", "deadline of <target>"),
        ("<target>", "<gate/><target>", "<gate> in <flow>"),
        ("<!-- One", "<link from=\"hub\" to=\"screen\" service-rate=\"1Mbps\"/><!--", "first of their links"),
        ("name=\"live\"", "name=\"probe\"", "a target is named \"probe\""),
        (
            "<path node=\"hub\"/><path node=\"logger\"/></target>\n  </flow>\n</",
            "<path node=\"hub\"/></target></flow></",
            "pass no port",
        ),
    ] {
        assert_open(&with(WOPANET, old, new), words);
    }
    assert_eq!(open(&with(WOPANET, "<switch ", "<switch x=\"1\" switching-technique=\"STORE_AND_FORWARD\" ")), [""; 0]);
}

#[test]
fn saihu_names_its_unknown_keys_and_reads_a_default_in_the_flows_unit() {
    assert_open(&read(sample!("saihu-key-typo.json")), "data_units, multicasts");
    assert_open(&with(SAIHU, "\"rates\": [4]", "\"rates\": [4], \"jitter\": 5"), "jitter");
    assert_open(&with(SAIHU, "\"FIFO\"", "\"ARBITRARY\""), "multiplexing is ARBITRARY");
    assert_eq!(read(sample!("saihu-units.json")).flows.raw[0].max_packet, quantity("1000 B"));
}

#[test]
fn the_challenge_heeds_its_comment_and_its_keys() {
    let commented = |line: &str| with(CHALLENGE, "Three made-up", &format!("{line}\nThree made-up"));
    let slow = commented("Links bandwidth = 100 mbps");
    assert_eq!((open(&slow), &slow.ports.raw[0].rate), (vec![], &quantity("100 Mbit/s")));
    assert_open(&commented("Deadline of a TC7 Stream = 10% of its period"), "10% of its period");
    assert_open(&with(CHALLENGE, ".utility", ".burst"), "burst");
}

#[test]
fn tsnkit_and_dtu_leave_open_what_they_do_not_settle() {
    let tsnkit = |old: &str, new: &str| read_changed(&TSNKIT, old, new);
    assert_open(&tsnkit("deadline,jitter", "deadline,frames").unwrap().scenario, "the column \"frames\"");
    assert_open(&tsnkit("\"(0, 1)\",8,1,", "\"(0, 1)\",8,10,").unwrap().scenario, "10 Gbit/s");
    assert!(
        tsnkit("stream,link\n", "stream,link\n0,\"(1, 4)\"\n")
            .unwrap_err()
            .to_string()
            .contains("leads to no listener")
    );
    assert!(open(&read_changed(&DTU, "ATS", "AVB").unwrap().scenario)[0].contains("no shaper"));
    assert_eq!(check_units("[Units]\nPeriodUnit = MICROSECOND\nSizeUnit = BYTES\n"), Ok(()));
    assert!(check_units("PeriodUnit = NANOSECOND").unwrap_err().to_string().contains("NANOSECOND"));
}

#[test]
fn an_overhead_that_no_payload_takes_is_open() {
    let text = sample!("wopanet-no-size.xml");
    assert_open(&with(text, "name=\"hi\"", "name=\"hi\" overhead=\"67\""), "overhead of 67 B");
    assert_eq!(open(&with(text, "name=\"hi\"", "name=\"hi\" overhead=\"0\"")), [""; 0]);
}
