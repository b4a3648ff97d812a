//! Reading `tc` text.

use lastbit_engine::testing::one_port;

use super::*;

#[test]
fn the_sample_tc_files() {
    let script = from_text(include_str!("../../../../tests/tc/two-classes.sh"), &Options::default()).unwrap();
    assert_eq!(
        (slopes(&script), &script.scenario.ports.raw[0].rate),
        (vec!["98.688 Mbit/s".into(), "3.648 Mbit/s".into(), "-".into()], &quantity("1 Gbit/s"))
    );
    assert!(script.scenario.flows.iter().all(|flow| flow.placeholder) && script.scenario.ports.raw[0].name == "enp3s0");
    let shown = from_text(include_str!("../../../../tests/tc/qdisc-show.txt"), &Options::default()).unwrap();
    assert_eq!(
        (slopes(&shown).join(" "), &shown.scenario.ports.raw[0].rate, shown.report.warnings.len()),
        ("25 Mbit/s - -".into(), &quantity("100 Mbit/s"), 0)
    );
    let pasted = include_str!("../../../../tests/tc/pasted-schedule.txt");
    assert!(from_text(pasted, &Options::default()).map_err(asked).unwrap_err().contains("asks Rate"));
    let port = from_text(pasted, &at_rate("1 Gbit/s")).unwrap().scenario.ports.raw.remove(0);
    assert_eq!((port.queues.len(), &port.queues.raw[0].name[..], &port.overhead), (8, "class 7", &quantity("24 B")));
    let gates: Vec<(String, Time)> =
        port.gates.into_iter().map(|entry| (entry.open.concat().replace("class ", ""), entry.duration)).collect();
    assert_eq!(gates, [("7".into(), us(20)), ("4".into(), us(30)), ("012356".into(), us(200))]);
}

#[test]
fn tc_as_people_paste_it() {
    let cbs = "cbs idleslope 20000 sendslope -980000 hicredit 30 locredit -1470";
    for text in [
        format!(
            "# tc qdisc add dev eth0 root handle 1: mqprio num_tc 2 map 0 1 queues 1@0 1@1 hw 0\n# tc qdisc add dev eth0 parent 1:1 {cbs}"
        ),
        format!(
            "root@box:~# /sbin/tc qdisc add dev eth0 root handle a mqprio num_tc 2 \\\n> queues 10@0 1@10\nme@box:~$ sudo tc qdisc add dev eth0 parent a:b {cbs} # class 1"
        ),
        format!(
            "export D=eth0\nS=\"{cbs}\"\ntc qdisc del dev $D root 2>/dev/null || true\ntc qdisc add dev ${{D}} root handle 1 mqprio num_tc 2 queues 1@0 1@1; tc qdisc add dev \"$D\" parent 1:1 $S\n#tc qdisc add dev $D parent 1:2 {cbs}\nip link set $D up"
        ),
        format!(
            "$ tc qdisc show dev eth0\nqdisc taprio 100: root refcnt 9 tc 2 map 0 1\nqueues offset 0 count 1 offset 1 count 1\nclockid TAI base-time 0 cycle-time 500000 cycle-time-extension 0\n\tindex 0 cmd S gatemask 0x3 interval 500000\n Sent 0 bytes 0 pkt\nqdisc cbs 8001: parent 100:2 {}",
            &cbs[4..]
        ),
    ] {
        let imported = from_text(&text, &Options::default()).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(
            (slopes(&imported).join(" "), &imported.scenario.ports.raw[0].name[..]),
            ("20 Mbit/s -".into(), "eth0"),
            "{text}"
        );
    }
    let message = |text: &str| from_text(text, &at_rate("1 Gbit/s")).unwrap_err().to_string();
    assert!(
        message("\ntc qdisc add dev x root cbs idleslope 1.5").starts_with("line 2: idleslope needs a whole number")
    );
    assert!(message("tc qdisc add dev x root cbs idelslope 4").contains("no option \"idelslope\""));
}

#[test]
fn a_limit_less_than_a_byte_inside_gets_no_warning() {
    // At 75.05% of the link, 1500 B cost 374.25 B of credit.
    let warnings = |low: i32| {
        let line = format!("tc qdisc add dev x root cbs idleslope 75050 sendslope -24950 hicredit 0 locredit {low}");
        from_text(&line, &Options::default()).unwrap().report.warnings.len()
    };
    assert_eq!([-375, -374, -373].map(warnings), [0, 0, 1]);
}

#[test]
fn a_band_takes_a_new_quantum_but_no_second_round_robin() {
    let options = Options { rate: Some(quantity("1 Gbit/s")), ..Options::default() };
    let after_root = |line: &str| {
        from_text(&format!("tc qdisc add dev a root handle 1: ets strict 1 quanta 900 300\n{line}"), &options)
    };
    let changed = after_root("tc class change dev a classid 1:2 ets quantum 400").unwrap();
    assert_eq!(described(&changed.scenario.ports.raw[0]), "1 Gbit/s: 0, 1 quantum 400 B, 2 quantum 300 B");
    let second = after_root("tc qdisc add dev a parent 1:1 ets quanta 1 2").err().unwrap();
    assert!(second.to_string().contains("line 2: this is a second ets"));
}

#[test]
fn best_effort_in_class_0_goes_below_shaped_classes_in_the_middle() {
    let lines = "tc qdisc add dev e parent root handle 1 mqprio num_tc 4 map 0 0 1 2 0 0 0 3 queues 1@0 1@1 1@2 1@3
        tc qdisc add dev e parent 1:3 cbs idleslope 200000 sendslope -800000
        tc qdisc add dev e parent 1:2 cbs idleslope 100000 sendslope -900000";
    assert_eq!(slopes(&from_text(lines, &Options::default()).unwrap()), ["-", "200 Mbit/s", "100 Mbit/s", "-"]);
}

const TWO_CLASSES: &str = "num_tc 2 map 0 0 0 1 queues 1@0 1@1";

fn port_of(text: &str) -> String {
    let imported = from_text(text, &at_rate("1 Gbit/s")).unwrap_or_else(|error| panic!("{error}\n{text}"));
    imported.scenario.ports.iter().map(described).collect::<Vec<_>>().join(" | ")
}

fn refusal(text: &str) -> String {
    from_text(text, &at_rate("1 Gbit/s")).map(|_| text).map_err(asked).unwrap_err()
}

/// A schedule whose first entry lasts `slot`.
fn taprio(slot: &str) -> String {
    format!("tc qdisc replace dev e root taprio {TWO_CLASSES} sched-entry S 2 {slot} sched-entry S 1 900000")
}

#[test]
fn a_command_is_found_in_prose_prompts_and_other_programs() {
    let command = taprio("100000");
    for text in [
        format!("Don't forget this.\n\nif you use an i210, run `{command}` first.\nfor example, it's enough."),
        format!("(venv) me@box:~/tsn$ {command}\nRTNETLINK answers: (none)\nme@box:~/tsn$ exit\n"),
        format!("[root@box ~]# {}", command.replace(" sched", " \\ \n> sched")),
        format!("1. Set the gates: {command} \\\n2. Start the talker.\nmap the streams to 2 classes"),
        format!("\x1b[01;32mme@box\x1b[00m:~$ {command}\x1b[0m"),
        format!("\x1b[32m{command}\x1b[0m"),
        format!("[Service]\nExecStart=/sbin/{command}"),
        format!("TC=$(which tc)\n$SUDO ${{TC}} {}", &command[3..]),
        format!("ssh root@board {command}"),
        format!("tc -force -batch - <<END\n{}\nEND", &command[3..]),
        format!("run() {{ echo \"+ $*\"; \"$@\"; }}\nrun {command} || exit 1"),
        format!(
            "#!/bin/sh\nusage() {{\ncat <<END\nDon't do: {}\nEND\n}}\n{command}\nwhile true; do sleep 1; done",
            taprio("1")
        ),
        format!("cat > b <<END\n{}\nEND\n# {}\ntc -batch b", &command[3..], taprio("1")),
        format!("Then I ran \"{command}\" as root.\nDo not run `tc qdisc del dev e root` now."),
        format!("#!/bin/sh\ntc qdisc del dev e root \\\n && run_cmd {command}"),
        command.replace('-', "\u{2011}").replace(' ', "\u{a0}"),
    ] {
        assert_eq!(port_of(&text), "1 Gbit/s: 1, 0; [1] 100 µs; [0] 900 µs", "{text}");
    }
}

#[test]
fn what_is_not_followed_is_refused_with_advice() {
    let command = taprio("100000");
    for text in [
        format!("ssh root@board \"{command}\""),
        format!("sudo sh <<END\n{command}\nEND"),
        format!("run() {{ eval \"$@\"; }}\nrun {command}"),
        format!("#!/bin/sh\nrun_cmd \"{command}\""),
        format!("echo flags 2 | xargs {command}"),
        // Without a first line of #!, neither may be dropped as prose.
        format!("S=100000\nS=$[S * 2]\n{}", taprio("$S")),
        format!("select S in 1 2; do\nbreak\ndone\n{command}"),
    ] {
        assert!(refusal(&text).contains("paste what `tc qdisc show` prints"), "{text}: {}", refusal(&text));
    }
}

#[test]
fn a_required_option_must_be_given() {
    let start = "IF=\nwhile getopts i: o; do IF=$OPTARG; done\n[ -z \"$IF\" ] && exit 1";
    let text = format!("{start}\n{}", taprio("100000").replace(" e ", " $IF "));
    assert!(refusal(&text).contains("line 2: the script is read as if it were run without options"));
    let options = Options { variables: [("IF".into(), "e".into())].into(), ..at_rate("1 Gbit/s") };
    assert_eq!(from_text(&text, &options).unwrap().scenario.ports.raw[0].name, "e");
}

#[test]
fn open_branches_are_taken_if_they_agree() {
    let command = taprio("100000");
    for text in [
        format!("if [ \"$HW\" = yes ]; then M='flags 2'; else M='clockid CLOCK_TAI'; fi\n{command} $M"),
        format!("if tc qdisc show dev e | grep -q taprio; then tc qdisc del dev e root; fi\n{command}"),
        format!("case $1 in start) {command};; stop) tc qdisc del dev e root;; *) exit 1;; esac"),
        format!("[ $# -eq 1 ] || {{ echo usage; exit; }}\n[ -z \"$SLOT\" ] && SLOT=100000\n{}", taprio("$SLOT")),
        format!("if [ -e /x ]; then B=5; else B=7; fi\n{command} base-time $B"),
        format!("{}{command}", "if [ -f /a$((n=n+1)) ]; then echo a; X=1; fi\n".repeat(200)),
    ] {
        assert_eq!(port_of(&text), "1 Gbit/s: 1, 0; [1] 100 µs; [0] 900 µs", "{text}");
    }
}

#[test]
fn what_decides_a_port_is_named_and_can_be_given() {
    let fast = taprio("100000");
    let slow = taprio("200000");
    let variable = taprio("$S");
    for (text, name, value) in [
        (format!("if [ $EUID != 0 ]; then X=sudo; else X=; fi\n[ $M = a ] && $X {fast} || $X {slow}"), "M", "a"),
        (format!("case $1 in a) S=100000;; *) S=200000;; esac\n{variable}"), "1", "a"),
        (format!("S=$(cat slot)\n{variable}"), "S", "100000"),
        (format!("S=0; for i in $(seq $N); do S=$((S + 50000)); done\n{variable}"), "N", "2"),
        (format!("S=$1; if [ $S -gt 200000 ]; then S=200000; fi\n{variable}"), "1", "100000"),
        (format!("{slow}\nif lspci | grep -q I210; then {fast}; fi"), "lspci | grep -q I210", "yes"),
        (format!("T=100000ns; S=${{T%ns}}\n{variable}"), "S", "100000"),
        (format!("up() {{ {fast}; }}\ndown() {{ tc qdisc del dev e root; }}\n\"$@\""), "1", "up"),
        (taprio("<first slot>"), "<first slot>", "100000"),
    ] {
        assert!(refusal(&text).contains(&format!("({name:?})")), "{text}: {}", refusal(&text));
        let options = Options { variables: [(name.into(), value.into())].into(), ..at_rate("1 Gbit/s") };
        assert_eq!(from_text(&text, &options).unwrap().scenario.ports.raw[0].gates[0].duration, us(100), "{text}");
    }
}

#[test]
fn what_sets_nothing_up_says_why() {
    let command = taprio("100000");
    assert!(refusal(&format!("{command}\ntc qdisc del dev e root")).starts_with("line 2 takes the qdiscs away"));
    assert!(refusal(&format!("{command}\ntc qdisc replace dev e root pfifo")).starts_with("line 2 takes"));
    assert!(refusal(&format!("up() {{ {command}; }}")).contains("set up no"));
    assert!(refusal(&format!("while :; do :; done\n{command}")).contains("line 1: this loop never ends"));
    assert!(refusal(&format!("if [ $A = 1 ]; then\n{command}\n")).contains("a fi, done, esac"));
    assert!(refusal(&format!("{command} $EXTRA")).contains("EXTRA"));
}

#[test]
fn several_devices_become_several_ports() {
    let text = format!(
        "for n in 1 2; do ip netns exec ns$n {} base-time $((1700000000000000000 + n * 30000)); done
         tc qdisc add dev lan root prio",
        taprio("100000")
    );
    let scenario = from_text(&text, &at_rate("1 Gbit/s")).unwrap().scenario;
    let ports: Vec<_> = scenario.ports.iter().map(|port| (&port.name[..], port.gate_offset.clone())).collect();
    assert_eq!(ports, [("ns1 e", us(30)), ("ns2 e", us(60)), ("lan", us(0))]);
    assert_eq!(scenario.flows.iter().map(|flow| flow.path.concat()).filter(|port| port == "lan").count(), 3);
    let chosen = from_text(&text, &Options { device: Some("lan".into()), ..at_rate("1 Gbit/s") }).unwrap();
    assert_eq!(chosen.scenario.ports.iter().map(described).collect::<Vec<_>>(), ["1 Gbit/s: 0, 1, 2"]);
}

#[test]
fn a_terminal_keeps_its_hosts_and_its_listings_apart() {
    let hosts = format!("me@talker:~$ {}\nme@listener:~$ {}", taprio("100000"), taprio("200000"));
    assert_eq!(port_of(&hosts), "1 Gbit/s: 1, 0; [1] 100 µs; [0] 900 µs | 1 Gbit/s: 1, 0; [1] 200 µs; [0] 900 µs");
    let root = "qdisc prio 1: root bands 3";
    let cbs = "qdisc cbs 2: parent 1:1 idleslope 5000";
    let devices = format!("# tc qdisc show dev a\n{root}\n{cbs}\n# tc qdisc show dev b\n{root}");
    assert_eq!(port_of(&devices), "1 Gbit/s: 0 at 5 Mbit/s, 1, 2 | 1 Gbit/s: 0, 1, 2");
    assert_eq!(port_of(&format!("{root}\n{cbs}\nLater:\n{root}")), "1 Gbit/s: 0, 1, 2");
}

#[test]
fn json_reads_as_the_plain_output() {
    let mqprio = r#"{"kind":"mqprio","handle":"1:","root":true,"options":{"tc":2,"map":[1,0],"queues":[[0,0],[1,3]],"mode":"dcb","fp":["E","P"]}}"#;
    let cbs = r#"{"kind":"cbs","handle":"8001:","parent":"1:1","options":{"hicredit":30,"locredit":-1470,"sendslope":-980000,"idleslope":20000,"offload":0},"bytes":9}"#;
    assert_eq!(
        port_of(&format!("$ tc -j qdisc show dev a\n[{mqprio},\n{cbs}]\n$")),
        "1 Gbit/s: 0 at 20 Mbit/s, 1 preemptable"
    );
    let ets = r#"[{"kind":"ets","handle":"1:","root":true,"options":{"bands":3,"strict":1,"quanta":[900,300],"priomap":[2]}}]"#;
    assert_eq!(port_of(ets), "1 Gbit/s: 0, 1 quantum 900 B, 2 quantum 300 B");
    let schedule = |interval| {
        format!(r#""base_time":0,"schedule":[{{"cmd":"S","gatemask":"0x1","index":0,"interval":{interval}}}]"#)
    };
    let pending = format!(
        r#"[{{"handle":"1:","kind":"taprio","options":{{"admin":{{{}}},{},"tc":1}},"root":true}}]"#,
        schedule(70000),
        schedule(50000)
    );
    assert_eq!(port_of(&pending), "1 Gbit/s: 0; [0] 70 µs");
}

#[test]
fn what_looks_wrong_gets_a_warning() {
    let root = format!("tc qdisc add dev e root handle 1: taprio {TWO_CLASSES}");
    let open = "sched-entry S 3 100000";
    for (rest, warning) in [
        ("sched-entry S 1 100000", "the gate of class 1 never opens"),
        ("sched-entry S 13 100000", "the gate mask 0x13 has bits beyond class 1"),
        // 10 µs at 1 Gbit/s are 1250 B, with 24 B of overhead.
        ("sched-entry S 2 10000 sched-entry S 1 90000", "10 µs, is too short for a full frame: it has room for 1226 B"),
        (&format!("{open} cycle-time 60000"), "the list is cut"),
    ] {
        let imported = from_text(&format!("{root} {rest}"), &at_rate("1 Gbit/s")).unwrap();
        assert!(has_warning(&imported, warning), "{rest}: {:?}", imported.report.warnings);
    }
    assert_eq!(port_of(&format!("{root} {open} cycle-time 250000 flags 2")), "1 Gbit/s: 1, 0; [0 1] 250 µs");
}

#[test]
fn a_size_limit_goes_through_tc_with_and_without_gates() {
    for gates in ["", r#"gates: [(open: ["a", "b"], duration: "1 ms")]"#] {
        let scenario = one_port(&format!(r#"queues: [(name: "a", max_packet: "214 B"), (name: "b")], {gates}"#), &[]);
        let commands = tc_commands(&scenario, 0.into(), None, None).unwrap();
        assert_eq!(commands.contains("max-sdu 0 200"), !gates.is_empty());
        let back = from_text(&commands, &Options::default()).unwrap().scenario;
        assert!(described(&back.ports.raw[0]).starts_with("100 Mbit/s: a up to 214 B, b"));
        assert_eq!(back.flows.raw[0].max_packet, quantity("214 B"));
    }
}
