//! Where Linux differs from what its commands seem to say. Each difference is modelled or left open.

use lastbit_engine::testing::bounds_of;

use super::*;

/// Two classes, with all that a verdict needs.
const ROOT: &str = "tc qdisc add dev e root handle 1: stab overhead 24";
const CLASSES: &str = "num_tc 2 map 0 0 0 1 queues 1@0 1@1";
const FIFOS: &str = "tc qdisc add dev e parent 1:1 pfifo\ntc qdisc add dev e parent 1:2 pfifo";
const CBS: &str = "cbs idleslope 20000 sendslope -80000 hicredit 305 locredit -1220";

fn read(text: &str) -> Scenario {
    let options = Options { class_0: Some(ClassOrder::Lowest), ..at_rate("100 Mbit/s") };
    from_text(text, &options).unwrap_or_else(|error| panic!("{error}\n{text}")).scenario
}

fn sample(text: &str) -> Scenario {
    from_text(text, &at_rate("100 Mbit/s")).unwrap().scenario
}

fn top_bound(scenario: &Scenario) -> Time {
    bounds_of(scenario).queue(lastbit_engine::testing::queue(0)).delay().unwrap().clone()
}

fn offloaded() -> String {
    format!("{ROOT} taprio {CLASSES} base-time 0 sched-entry S 2 200000 sched-entry S 1 800000 flags 0x2")
}

fn preempting() -> String {
    format!("{ROOT} mqprio {CLASSES} fp P E hw 1\n{FIFOS}")
}

#[test]
fn the_least_fragment_lengthens_what_cannot_be_cut() {
    // 335 B that cannot be cut, and 1524 B of its own.
    let scenario = sample(include_str!("../../../../tests/verdicts/least-fragment.sh"));
    assert_eq!(top_bound(&scenario), us(148.72));
}

#[test]
fn nothing_is_cut_with_preemption_off() {
    let scenario = sample(include_str!("../../../../tests/verdicts/preemption-switched-off.sh"));
    assert_eq!(top_bound(&scenario), us(240));
    assert_eq!(scenario.ports.raw[0].overhead, quantity("24 B"));
}

#[test]
fn txtime_assist_makes_one_queue_of_the_classes_of_an_entry() {
    let scenario = sample(include_str!("../../../../tests/verdicts/txtime-assist.sh"));
    assert_eq!(described(&scenario.ports.raw[0]), "100 Mbit/s: 0 + 1; [0 + 1] 50 ms");
    assert_eq!(scenario.ports.raw[0].queues.raw[0].priorities.len(), 16);
    let overlapping = format!("{ROOT} taprio {CLASSES} sched-entry S 3 200000 sched-entry S 1 800000 flags 1");
    assert!(is_open(&read(&overlapping), "in the order of arrival"));
}

#[test]
fn ethtool_is_read_as_typed_and_as_printed() {
    let shown = |active: &str| {
        format!(
            "$ ethtool --show-mm e\nMAC Merge layer state for e:\npMAC enabled: on\nTX enabled: on\nTX active: {active}\n\
             TX minimum fragment size: 124\nRX minimum fragment size: 60\nVerify enabled: on\nVerify time: 10"
        )
    };
    let json =
        "[ {\n \"ifname\": \"e\",\n \"tx-enabled\": true,\n \"tx-active\": true,\n \"tx-min-frag-size\": 188\n} ]";
    let on = "ethtool --set-mm e pmac-enabled on tx-enabled on";
    // The least fragment, or `None` if nothing is cut; and how many assumptions stay open.
    for (text, fragment, open) in [
        (format!("{on} tx-min-frag-size 60"), Some(60), 0),
        (format!("S=188\nsudo /sbin/{on}\n$ETHTOOL --set-mm e \\\n tx-min-frag-size $S"), Some(188), 0),
        (format!("Then run `{on} tx-min-frag-size 252` as root."), Some(252), 0),
        (format!("{on} tx-min-frag-size 124\ntc qdisc del dev e root"), Some(124), 0),
        (shown("on"), Some(124), 0),
        (json.to_owned(), Some(188), 0),
        (shown("off"), None, 0),
        (format!("{on}\nethtool --set-mm e tx-enabled off pmac-enabled off"), None, 0),
        (on.to_owned(), Some(60), 1),
        (format!("{on} tx-min-frag-size 64"), Some(124), 1),
        (format!("{on} tx-min-frag-size 60 verify-enabled on"), Some(60), 1),
        (format!("{on} tx-min-frag-size 60\nnetlink error: Operation not supported"), Some(60), 1),
        (format!("{on} tx-min-frag-size 60 $MORE"), Some(60), 1),
        (format!("{} tx-min-frag-size 252", on.replace(" e ", " other ")), Some(60), 2),
        (format!("ip netns exec far {on} tx-min-frag-size 252"), Some(60), 2),
        (String::new(), Some(60), 2),
    ] {
        let scenario = read(&format!("{text}\n{}", preempting()));
        let port = &scenario.ports.raw[0];
        let least = port.min_fragment.clone().unwrap_or(quantity("60 B"));
        assert_eq!(
            port.queues.raw[1].preemptable.then_some(least),
            fragment.map(lastbit_engine::numbers::quantity::Data::bytes),
            "{text}"
        );
        assert_eq!(scenario.assumptions.len(), open, "{text}: {:?}", scenario.assumptions);
    }
    let unknown = from_text(&format!("{on} tx-min-frag-size $S\n{}", preempting()), &at_rate("1 Gbit/s"));
    assert!(unknown.map_err(asked).unwrap_err().contains("asks Variable(\"S\")"));
}

#[test]
fn ethtool_gives_the_link_rate() {
    for speed in ["ethtool -s e autoneg off speed 100 duplex full", "Settings for e:\n\tSpeed: 100Mb/s"] {
        let rate = |rest: &str| from_text(&format!("{speed}\n{rest}"), &Options::default());
        assert_eq!(rate(&offloaded()).unwrap().scenario.ports.raw[0].rate, quantity("100 Mbit/s"));
        let for_a_gigabit = rate("tc qdisc add dev e root cbs idleslope 20000 sendslope -980000");
        assert!(for_a_gigabit.map_err(asked).unwrap_err().contains("asks Rate"));
    }
}

#[test]
fn ets_clamps_its_quanta() {
    let port = |text: &str| described(&read(text).ports.raw[0]);
    let clamped = read(&format!("{ROOT} ets quanta 100 2000000")).ports.raw.remove(0).queues.raw;
    assert_eq!([&clamped[0].quantum, &clamped[1].quantum], [&Some(quantity("256 B")), &Some(quantity("1048576 B"))]);
    assert_eq!(port("qdisc ets 1: root bands 2 quanta 900 100"), "100 Mbit/s: 0 quantum 900 B, 1 quantum 100 B");
}

#[test]
fn a_sound_text_leaves_nothing_open() {
    let listing = "qdisc mqprio 1: dev e root tc 2 map 0 0 0 0 0 0 1 1 queues:(0:0) (1:1) overhead 24
        qdisc fq_codel 0: dev e parent 1:3 limit 10240p flows 1024
        qdisc pfifo_fast 0: dev e parent 1:2 bands 3 priomap 1 2 2 2 1 2 0 0 1 1 1 1 1 1 1 1
        qdisc pfifo 8001: dev e parent 1:1 limit 1000p";
    for text in [
        offloaded(),
        format!("{} cycle-time-extension 5\ntc qdisc add dev e parent 1:2 {CBS} offload 1", offloaded()),
        format!("{ROOT} mqprio {CLASSES} hw 0\n{FIFOS}\ntc filter add dev e egress u32 action skbedit priority 3"),
        format!("#!/bin/sh\nD=${{1:-e}}\napt install ethtool iproute2\n{}", offloaded().replace(" e ", " $D ")),
        offloaded().replace("base-time 0", "base-time $(date +%s)000000000"),
        format!("{ROOT} {CBS}"),
        listing.to_owned(),
    ] {
        assert_eq!(read(&text).assumptions, [], "{text}");
    }
    // Classes that are never open together need no order.
    assert_eq!(sample(&offloaded()).assumptions, []);
    assert!(is_open(&sample(&offloaded().replace("S 2", "S 3")), "serves class 1, class 0 by strict priority"));
}

#[test]
fn what_linux_may_do_otherwise_is_left_open() {
    let mqprio = format!("{ROOT} mqprio {CLASSES} hw 0");
    let child =
        |qdisc: &str| format!("{mqprio}\ntc qdisc add dev e parent 1:1 pfifo\ntc qdisc add dev e parent 1:2 {qdisc}");
    let software = offloaded().replace("flags 0x2", "clockid CLOCK_TAI");
    let after = |more: &str| format!("{}\n{more}", offloaded());
    let shaper = format!("tc qdisc add dev e parent 1:2 {CBS}");
    for (text, clause) in [
        (mqprio.clone(), "the default qdisc of class 0, class 1 is first in, first out"),
        (child("fq_codel"), "fq_codel, as on line 3, neither delays"),
        (child("pfifo_fast").replace("0 0 0 1", "0 0 0 1 1"), "pfifo_fast, as on line 3"),
        (child("tbf rate 1mbit"), "tbf, as on line 3"),
        (child("pfifo limit 10"), "never reaches its limit of 10"),
        (child("pfifo").replace("1@1", "2@1"), "the several hardware queues of class 1"),
        (child(CBS), "cbs earns credit while it waits"),
        (child(CBS), "the software cbs counts 24 B of overhead, though the stab that reaches it has 0 B"),
        (child("cbs idleslope 20000 sendslope -980000 offload 1"), "has a sendslope of −80 Mbit/s"),
        (after(&shaper), "cbs earns no credit behind a closed gate"),
        (format!("{software}\n{shaper} offload 1"), "cbs earns no credit behind a closed gate"),
        (format!("{software}\n{shaper}"), "taprio still runs after line 2"),
        (after(&shaper.replace("cbs", "stab overhead 24 cbs")), "Linux accepts the stab of line 2"),
        (software.clone(), "the software taprio and its driver"),
        (format!("{software} fp P E"), "though fp needs offload"),
        (format!("{ROOT} prio"), "from the software prio only when the link is free"),
        (format!("{ROOT} ets bands 2 quanta 900"), "the MTU is 1500 B"),
        (format!("{ROOT} mqprio num_tc 2 queues 1@0 1@1"), "its default map names classes that are not there"),
        (offloaded().replace("1@1", "1@0"), "in the hardware queue that they share"),
        (offloaded().replace("200000", "4000"), "no gate entry shorter than 60 B"),
        (offloaded() + &" sched-entry S 1 9000".repeat(30), "at most 31 gate entries"),
        (offloaded().replace("overhead 24", "overhead 24 mpu 200"), "the mpu of line 1"),
        (format!("tc qdisc add dev e root handle 1: mq\n{shaper}"), "each child of the root is a traffic class"),
        (after("tc qdisc add dev e parent 1:2 etf delta 300000 offload"), "etf, as on line 2"),
        (
            format!(
                "tc filter add dev e egress matchall action police rate 1mbit\ntc qdisc del dev e root\n{}",
                offloaded()
            ),
            "no tc filter, as on line 1",
        ),
        (after(&offloaded().replace("200000", "300000")), "line 2 takes the place of the qdisc of line 1"),
        (after("ethtool -A e rx on"), "no pause frames"),
        (after("ethtool --set-eee e eee on"), "never puts the link to sleep"),
        (after("tc -batch more"), "the batch more changes no queue (line 2)"),
        (after(". ./more"), "./more changes no setting (line 2)"),
        (after("sudo sh -c 'cd /opt; ./shapers'"), "the command that sh is given changes no setting"),
        (after("echo true > more\nchmod +x more\n./more"), "./more changes no queue"),
        (after("sudo bash shapers.sh e"), "shapers.sh changes no queue"),
        (after("RTNETLINK answers: Invalid argument"), "the command that failed on line 2"),
        (after("Cannot find device \"e\""), "the command that failed on line 2"),
        (offloaded().replace("200000", "${SLOT:-200000}"), "its defaults: $SLOT is \"200000\""),
        (after(&offloaded().replace(" e ", " f ").replace("base-time 0", "base-time $T")), "without a known base-time"),
        (format!("if [ -e /dev/ptp0 ]; then\n{}\nelse\n{software}\nfi", offloaded()), "the software taprio"),
    ] {
        let scenario = read(&text);
        assert!(is_open(&scenario, clause), "{text}: {:?}", scenario.assumptions);
    }
    let restarted = format!("{software}\n{shaper}\n{}", software.replace(" add ", " replace "));
    assert!(!is_open(&read(&restarted), "taprio still runs"));
    assert!(!is_open(&read(&child(&format!("stab overhead 24 {CBS}"))), "of overhead"));
}

#[test]
fn other_ways_to_slow_a_link_down_are_open() {
    for (more, clause) in [
        ("Settings for e:\n\tDuplex: Half", "full duplex"),
        ("ethtool -s e speed 10", "runs at 100 Mbit/s"),
        ("ethtool -s e autoneg on advertise 0x002", "runs at 100 Mbit/s"),
        ("ethtool -L e combined 1", "hardware queues are still there"),
        ("sudo mii-tool -F 10baseT-FD e", "mii-tool changes no"),
        ("nmcli con mod e 802-3-ethernet.speed 10", "nmcli changes no"),
        ("ip link add link e name m0 type macsec encrypt on", "ip changes no"),
        ("echo 1 > /sys/class/net/e/queues/tx-1/tx_maxrate", "tx_maxrate"),
        ("tc qdisc add dev e.5 root netem delay 5ms", "the netem on e.5"),
    ] {
        assert!(is_open(&read(&format!("{}\n{more}", offloaded())), clause), "{more}");
    }
    let before = "ethtool -L e combined 2\nip link add link e name e.5 type vlan id 5\nSettings for e:\n\tDuplex: Full";
    assert_eq!(read(&format!("{before}\n{}", offloaded())).assumptions, []);
}
