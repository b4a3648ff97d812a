//! Feeds any bytes to a parser, and asserts what must hold whatever it makes of them.

use lastbit_engine::bound::Bounds;
use lastbit_engine::calculator::{Calculation, split_lines};
use lastbit_engine::calculus::algebra::Effort;
use lastbit_engine::model::network::Network;
use lastbit_engine::model::scenario::{Outline, Scenario};
use lastbit_engine::numbers::exact::{Rounding, ratio};
use lastbit_engine::numbers::quantity::{Dimension, Rate};
use lastbit_engine::sim::{Detail, simulate};
use lastbit_engine::support::progress::Progress;
use lastbit_import::{InMemory, Kind, Options, Reading, decode, read_files, read_text, tc_commands};

pub const PARSERS: [&str; 10] =
    ["quantity", "scenario", "tc", "table", "capture", "file", "network", "lesson", "hand-in", "calculator"];
/// A form feed parts the files of one network.
const BETWEEN_FILES: char = '\u{c}';

/// A valid scenario saves and opens unchanged, and has bounds or reasons. If it is small, no run exceeds them.
fn use_scenario(scenario: &Scenario) -> Option<()> {
    let network = Network::of(scenario).expect("what a parser takes is valid");
    assert_eq!(Scenario::from_ron(&scenario.to_ron().ok()?).as_ref(), Ok(scenario));
    let bounds = Bounds::of(&network);
    let is_small = network.expected_packets() < 300.0
        && scenario
            .ports
            .iter()
            .all(|port| port.gates.is_empty() || port.queues.iter().all(|queue| queue.shaper.is_none()));
    let trace = is_small
        .then(|| simulate(&network, Detail::Summary).ok())
        .flatten()
        .filter(|trace| trace.breaches().next().is_none());
    for (bound, seen) in bounds.flows.iter().zip(trace.iter().flat_map(|trace| &trace.flows)) {
        assert!(bound.delay().is_none_or(|bound| seen.worst_delay <= Some(bound)));
    }
    Some(())
}

fn use_reading(reading: Reading, options: &Options) -> Option<()> {
    match reading {
        Reading::Whole(imported) => use_scenario(&imported.scenario),
        Reading::Traffic(recording) => {
            let scenario = recording.build(&recording.everything(), None, options, &Progress::default()).ok()?.scenario;
            // A fitted contract holds its own packets.
            assert_eq!(simulate(&Network::of(&scenario).ok()?, Detail::Summary).ok()?.breaches().next(), None);
            use_scenario(&scenario)
        }
    }
}

/// A mistake lies within its line, a slider's text reads back, and the curves can be drawn.
fn use_script(text: &str) -> Option<()> {
    let calculate = |lines: &[String]| Calculation::of(lines, None, &mut Effort::quick());
    let calculation = calculate(&split_lines(text));
    for (index, line) in calculation.lines.iter().enumerate().take(8) {
        assert!(line.outcome.as_ref().err().is_none_or(|mistake| line.text.get(mistake.span.clone()).is_some()));
        if let Some(lines) = calculation.with_knob(index, &ratio(3, 8)) {
            assert_eq!(calculate(&lines).knob(index).map(|knob| knob.0), Some(&ratio(3, 8)));
        }
    }
    #[cfg(feature = "export")]
    {
        use lastbit_figures::export::{Sheet, Style};
        use lastbit_figures::plot::{Plot, Scene, View};
        let analysis = lastbit_engine::study::analysis::Analysis::of(Scenario::empty()).ok()?;
        let scene = Scene { calculation: Some(&calculation), ..Scene::new(&analysis, None, Default::default()) };
        drop(Sheet::of(&scene, Plot::Calculator, &View::default(), Style::default()));
    }
    calculation.mistakes().next().is_none().then_some(())
}

#[cfg(feature = "export")]
const HOMEWORK: &str = include_str!("../../tests/formats/lesson-version-3.ron");

#[cfg(feature = "export")]
fn use_hand_in(text: String) -> Option<()> {
    let lesson = crate::lessons::parse(HOMEWORK).ok()?;
    let marks = lastbit_figures::lesson::Marks::of(&lesson, &[(String::new(), Ok(text))], &Progress::default());
    marks.ok()?.rows.first().map(drop)
}

/// Returns whether the parser, one of [`PARSERS`], took the bytes.
pub fn exercise(parser: &str, bytes: &[u8]) -> bool {
    let progress = Progress::default();
    let options = Options { rate: Some(Rate::megabits_per_second(1000)), ..Options::default() };
    let text = decode(bytes.to_vec(), None).map(|(text, _)| text).unwrap_or_default();
    let taken = match parser {
        "quantity" => {
            [Dimension::Time, Dimension::Data, Dimension::Rate, Dimension::Count].into_iter().find_map(|dimension| {
                let value = dimension.parse(&text).ok()?;
                let reread = |text: String| dimension.parse(&text).ok();
                assert!(reread(dimension.in_full(&value)).is_none_or(|again| again == value));
                assert!(reread(dimension.rounded(&value, Rounding::Up)).is_none_or(|shown| shown >= value));
                assert!(reread(dimension.rounded(&value, Rounding::Down)).is_none_or(|shown| shown <= value));
                Some(())
            })
        }
        "scenario" => {
            Outline(&text).has_comments();
            Scenario::from_ron(&text).ok().and_then(|scenario| use_scenario(&scenario))
        }
        "calculator" => use_script(&text),
        "capture" | "file" => read_files(&[InMemory { name: "file", bytes }], &options, &progress)
            .ok()
            .and_then(|reading| use_reading(reading, &options)),
        #[cfg(feature = "export")]
        "lesson" => crate::lessons::parse(&text).ok().map(|lesson| drop(lesson.for_student("a"))),
        #[cfg(feature = "export")]
        "hand-in" => use_hand_in(text),
        "tc" => read_text(&text, &options, &progress).ok().and_then(|reading| {
            if let (Kind::Tc, Reading::Whole(imported)) = (Kind::of_text(&text), &reading) {
                let commands = tc_commands(&imported.scenario, Default::default(), None, None).ok()?;
                assert!(matches!(read_text(&commands, &options, &progress), Ok(Reading::Whole(_))), "{commands}");
            }
            use_reading(reading, &options)
        }),
        "network" => {
            let files: Vec<_> =
                text.split(BETWEEN_FILES).map(|text| InMemory { name: "file", bytes: text.as_bytes() }).collect();
            read_files(&files, &options, &progress).ok().and_then(|reading| use_reading(reading, &options))
        }
        _ => read_text(&text, &options, &progress).ok().and_then(|reading| use_reading(reading, &options)),
    };
    taken.is_some()
}

#[cfg(test)]
mod tests {
    use lastbit_engine::support::rng::Rng;
    use lastbit_import::testing::captures::{gzip, pcap, pcapng_sample, zstd};
    use lastbit_import::testing::workbooks::{ods, xlsx};

    use lastbit_engine::testing::sampled;

    use super::*;

    const WORDS: &str = "0|1|-1|9|1e30|1e-30|99999999999999999999|1/3|0.5|,|.|;|\"|(|)|[|]|\n|\t| |\\|#|$|@|:|µ|\u{feff}|us|B|[[|]]|{|}";

    fn samples(parser: &str) -> Vec<Vec<u8>> {
        let texts: Vec<&str> = match parser {
            "quantity" => vec!["1.5 kB", "1/3 ms", "12 000 bit", "1e9 bit/s", "0,25 µs"],
            "scenario" => crate::presets::PRESETS.iter().map(|preset| preset.1).collect(),
            "calculator" => vec![
                "b = 4; f = bucket(b, 3) # α\ng = min(rate_latency(3, 0), rate_latency(5, 4) + 3); hdev(f, g); vdev(f, g)",
                "h = stair(2, 3) ⊗ delay(1); h(11/2); deconv(h, leftover(rate_latency(4, 1), stair(1, 2)))(1)",
                "p = repeat(points(0, 0, 1, 2, 1, -1, 3, 4), 3); max_conv(upper_inverse(p), -2 * p)(2); lower_inverse(p)",
                "T = 1/3 ms; max_deconv(bucket(1500 B, 10 Mbit/s), max(stair(1 kB, 2 ms), 0) / 2)(T)",
            ],
            "tc" => vec![
                include_str!("../../tests/tc/two-classes.sh"),
                include_str!("../../tests/tc/pasted-schedule.txt"),
                include_str!("../../tests/tc/qdisc-show.txt"),
                include_str!("../../tests/faults/arrays-and-loops.sh"),
                include_str!("../../tests/faults/expr-and-bc-in-slopes.sh"),
                include_str!("../../tests/faults/functions-and-clean-up.sh"),
                include_str!("../../tests/faults/shown-taprio-with-max-sdu.json"),
            ],
            "table" => vec![
                "Title\n\nTime (ms);Length;Flow;PCP\n0,5;100;a;3\n1,25;1.200;b;0\n",
                "time,len\n2024-05-01 12:00:01.5,64\n2024-05-01 12:00:02,64\n",
                "0.1\t64\n0.2\t65\n",
                include_str!("../../tests/faults/tshark-frame-time.csv"),
            ],
            #[cfg(feature = "export")]
            "lesson" => crate::lessons::LESSONS.iter().map(|lesson| lesson.1).chain([HOMEWORK]).collect(),
            #[cfg(feature = "export")]
            "hand-in" => vec![include_str!("../../tests/formats/hand-in-version-1.ron")],
            "network" => {
                let joined = |files: &&[&str]| files.join(&BETWEEN_FILES.to_string()).into_bytes();
                return lastbit_import::testing::networks::SAMPLES.iter().map(joined).collect();
            }
            "capture" => {
                return vec![
                    pcapng_sample(false),
                    pcapng_sample(true),
                    include_bytes!("../../tests/faults/switch-tag-edsa.pcap").to_vec(),
                    include_bytes!("../../tests/faults/segmentation-offload.pcap").to_vec(),
                    pcap(true, true, 1, &[(1, 5, vec![7; 20], 64), (2, 9, vec![8; 20], 99)]),
                ];
            }
            "file" => {
                let table = b"time,length,flow\n0,100,cam\xe9ra\n";
                let sheets = [("a", "time,length;0,100")];
                return vec![table.to_vec(), gzip(table), zstd(&pcapng_sample(true)), xlsx(&sheets), ods(&sheets)];
            }
            _ => Vec::new(),
        };
        texts.into_iter().map(Vec::from).collect()
    }

    fn mutated(sample: &[u8], rng: &mut Rng) -> Vec<u8> {
        let mut bytes = sample.to_vec();
        let words = WORDS.split('|').collect::<Vec<_>>();
        for _ in 0..=rng.below(3) {
            let from = rng.index(bytes.len() + 1);
            let other = rng.index(sample.len());
            let to = (from + rng.index(4)).min(bytes.len());
            let digit =
                bytes.iter().enumerate().skip(from).find(|(_, byte)| byte.is_ascii_digit()).map(|(at, _)| at..at + 1);
            match (rng.below(5), digit) {
                (0, _) => drop(bytes.splice(from..to, sample[other..].iter().copied().take(rng.index(30)))),
                (1, _) => bytes[from..to].fill_with(|| rng.below(256) as u8),
                (2, _) | (_, None) => drop(bytes.splice(from..to, words[rng.index(words.len())].bytes())),
                (_, Some(digit)) => drop(bytes.splice(digit, words[rng.index(9)].bytes())),
            }
        }
        bytes
    }

    /// Mutates a parser's samples while `goes_on` says so. Returns how many it took, and how many it refused.
    fn mutate(parser: &str, goes_on: impl Fn(usize) -> bool) -> [usize; 2] {
        let samples = samples(parser);
        let mut rng = Rng::new(9);
        let mut counts = [0, 0];
        while !samples.is_empty() && goes_on(counts[0] + counts[1]) {
            let bytes = mutated(&samples[rng.index(samples.len())], &mut rng);
            let taken = std::panic::catch_unwind(|| exercise(parser, &bytes))
                .unwrap_or_else(|_| panic!("{parser} failed on {:?}", bytes.escape_ascii().to_string()));
            counts[usize::from(!taken)] += 1;
        }
        counts
    }

    #[test]
    fn every_parser_survives_seeded_mutations() {
        for parser in PARSERS.into_iter().filter(|parser| !samples(parser).is_empty()) {
            let counts = mutate(parser, |count| {
                count < sampled(if ["lesson", "hand-in"].contains(&parser) { 150 } else { 1200 })
            });
            assert!(counts.iter().all(|count| *count > sampled(20)), "{parser}: {counts:?}");
        }
    }

    #[test]
    #[ignore = "takes ten minutes; see CONTRIBUTING.md"]
    fn lessons_survive_ten_minutes_of_mutations() {
        let start = std::time::Instant::now();
        let counts = mutate("lesson", |_| start.elapsed().as_secs() < 600);
        println!("{counts:?} taken and refused");
        assert!(counts[0] > 0);
    }
}
