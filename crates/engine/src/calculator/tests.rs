use super::*;
use crate::bound::Bounds;
use crate::model::network::Network;
use crate::numbers::exact::{Exact, ratio};
use crate::testing::{preset, stride};

fn calculated(script: &str, queue: Queue<'_>) -> Calculation {
    Calculation::of(&split_lines(script), queue, &mut Effort::full(&Progress::default()))
}

/// The numbers of the lines that have no name.
fn numbers_with(script: &str, queue: Queue<'_>) -> String {
    let calculation = calculated(script, queue);
    assert_eq!(calculation.mistakes().next(), None, "{script}");
    let nameless = calculation.lines.iter().filter(|line| line.name.is_none());
    nameless.filter_map(Line::number).map(Number::in_full).collect::<Vec<_>>().join(", ")
}

fn numbers(script: &str) -> String {
    numbers_with(script, None)
}

/// The text that the first mistake marks, and its message.
fn mistake(script: &str) -> (String, String) {
    let calculation = calculated(script, None);
    let (line, mistake) = calculation.mistakes().next().unwrap_or_else(|| panic!("{script} has no mistake"));
    (calculation.lines[line].text[mistake.span.clone()].to_owned(), mistake.message.clone())
}

/// The values are from the tests of Nancy, by R. Zippo and G. Stea, or were computed with it.
#[test]
fn distances_are_those_of_nancy() {
    let both = |f: &str, g: &str| numbers(&format!("f = {f}; g = {g}; hdev(f, g); vdev(f, g)"));
    assert_eq!(both("bucket(4, 3)", "rate_latency(4, 3)"), "4, 13");
    assert_eq!(both("bucket(4, 5)", "rate_latency(4, 3)"), "∞, ∞");
    assert_eq!(both("bucket(1, 1)", "min(rate_latency(3, 0), rate_latency(3, 4) + bucket(3, 0))"), "2, 2");
    assert_eq!(both("stair(1000, 50) + stair(4000, 130) + stair(12000, 410)", "rate_latency(100, 120)"), "290, 22000");
    assert_eq!(numbers("hdev(bucket(2, 0), rate_latency(2, 2)); vdev(bucket(4, 2), rate_latency(3, 0))"), "3, 4");
    assert_eq!(numbers("hdev(min(bucket(1, 10), bucket(10, 1)), rate_latency(2, 1))"), "5.5");
    assert_eq!(
        numbers("hdev(bucket(1, 2441407/1e9), rate_latency(149850048000/12309415288891, 27439/40))"),
        "115102801965691/149850048000"
    );
}

#[test]
fn inverses_and_convolutions_are_those_of_nancy() {
    let inverses =
        |f: &str, readings: &str| numbers(&format!("l = lower_inverse({f}); u = upper_inverse({f}); {readings}"));
    assert_eq!(inverses("rate_latency(3, 5)", "l(0); l(3); u(0); u(3)"), "0, 6, 5, 6");
    let capped = "min(rate_latency(3, 3), bucket(12, 0))";
    assert_eq!(inverses(capped, "l(6); l(12); l(13); u(0); u(6); u(12)"), "5, 7, ∞, 3, 5, ∞");
    assert_eq!(numbers("o = deconv(bucket(20, 10), rate_latency(30, 10)); o(0); o(1)"), "120, 130");
    let tandem = calculated("conv(rate_latency(3, 4), rate_latency(4, 6)); rate_latency(3, 10)", None);
    assert_eq!(tandem.lines[0].curve().unwrap().function, tandem.lines[1].curve().unwrap().function);
}

#[test]
fn cases_worked_by_hand() {
    for (script, expected) in [
        ("0.1 + 0.2; 1 - 2 - 3; 8/2/2; 2 * (3 + -1); 1/3; min(3, 2, inf)", "0.3, -4, 2, 4, 1/3, 2"),
        ("f = stair(2, 3); f(0); f(3); f(3.001); f(3e30)", "0, 2, 4, 2000000000000000000000000000000"),
        (
            "d = delay(2); d(2); d(2.1); hdev(d, delay(5)); hdev(bucket(9, 9), d); (stair(1, 1) ⊗ d)(3.5)",
            "0, ∞, 3, 2, 2",
        ),
        ("(bucket(1, 2) ⊘ delay(3))(0); vdev(delay(1), delay(1)); deconv(delay(1), delay(0) + inf)(0)", "7, 0, −∞"),
        ("leftover(rate_latency(4, 0), stair(2, 1))(1.25); max_conv(stair(1, 2), stair(1, 2))(2)", "2, 2"),
        ("p = points(0, 0, 2, 4, 2, 1, 2, 6, 3, 7); p(1); p(2); p(2.5); p(10)", "2, 1, 6.5, 14"),
        // Open for the last 1 of each 4: what comes just after 0 beyond one window's worth waits for the second.
        ("gate = repeat(rate_latency(6, 3), 4); gate(7.5); hdev(bucket(6, 1), gate)", "9, 7"),
        ("f = bucket(b, 1) # b is below; and this is a comment\nb = 4; f(1); b = b + 1; b", "5, 5"),
        ("L = 1500 B; L/2/100 Mbit/s; L * 2 / 1 ms; 1 ms - 1/2 ms", "60 µs, 24 Mbit/s, 500 µs"),
        ("beta = delay(2); α = bucket(1, 1); hdev(alpha, β); B = 3; s = 4; B * s", "2, 12"),
        ("delay = hdev(bucket(1, 0), delay(2)); delay", "2"),
        ("hdev(bucket(1500 B, 10 Mbit/s), rate_latency(100Mbit/s, 1/3 ms)); 1500 B / 3 ms", "1360/3 µs, 4 Mbit/s"),
        ("f = 2 * stair(1 kB, 1 ms); f(0); lower_inverse(f)(3 kB); 1 ms * 1 ms", "0 B, 1000 µs, 0.000001 s^2"),
    ] {
        assert_eq!(numbers(script), expected, "{script}");
    }
}

#[test]
fn a_mistake_is_marked_where_it_is() {
    for (script, marked, words) in [
        ("bucket(4, 3", "", "a ) is missing at the end"),
        ("bucket(4 3)", "3", "a comma or a ) is missing"),
        ("bucket(4)", "bucket(4)", "write bucket(b, r)"),
        ("buket(4, 3)", "buket", "did you mean \"bucket\"?"),
        ("1 + * 2", "*", "a number or a curve is missing"),
        ("2 ^ 3", "^", "no sign ^"),
        ("1,5", ",", "decimals take a point"),
        ("f = bucket(1, 1); 2 f", "2 f", "a * to multiply"),
        ("f(t) = 3", "f(t) =", "only a name"),
        ("g = f + 1; f = bucket(x, 1)", "x", "no line defines x"),
        ("a = b; b = a", "a", "in a circle"),
        ("a = a + 1", "a", "from itself"),
        ("stair(1, 0)", "0", "more than zero"),
        ("delay(1)(-1)", "-1", "must not be negative"),
        ("1/(2 - 2)", "(2 - 2)", "divides by zero"),
        ("delay(1) - delay(2)", "delay(1) - delay(2)", "∞ − ∞"),
        ("conv(delay(1), 3)", "3", "a curve is needed"),
        ("points(0, 0, 2, 1, 1, 1)", "1", "in order"),
        ("bucket(1500 B, 3)", "3", "the rate must be a rate such as 100 Mbit/s, but this has no unit"),
        ("delay(1 ms); bucket(4, 3)", "4", "has no unit"),
        ("stair(1 ms, 1500 B)", "1 ms", "but this is a time"),
        ("1 ms + 1 B", "1 B", "is an amount of data"),
        ("f = stair(1 B, 1 s); f + lower_inverse(f)", "lower_inverse(f)", "time against data"),
        ("b = 1500 B; bucket(2b, 0)", "2b", "both a unit and the name of line 1"),
        ("1500 B/ms", "ms", "as in 1 ms"),
        ("points((0, 0), (1, 2))", ",", "points(0, 0, 1, 2)"),
        ("delay(1 KB)", "1 KB", "ambiguous"),
    ] {
        let (found, message) = mistake(script);
        assert!(found == marked && message.contains(words), "{script}: {found:?}, {message}");
    }
}

#[test]
fn absurd_work_is_refused_with_its_cause() {
    let squares = "a = 1e30; a = a * a; a = a * a; a = a * a; a = a * a";
    let cases = [
        ("stair(1, 1000003) + stair(1, 1000033) + stair(1, 999983)", "pieces before the curves repeat"),
        ("min(stair(1, 1), bucket(1e20, 0.5))", "pieces before the curves repeat"),
        ("conv(stair(10007, 10007), stair(10009, 10009))", "too much work"),
        (&("f = stair(1, 49999) + stair(1, 49993)".to_owned() + &"; -f".repeat(900)), "the work in all is too much"),
        (squares, "digits"),
        (&"(".repeat(5000), "nested"),
        (&"-".repeat(5000), "nested"),
        (&"1+".repeat(60_000), "at most"),
    ];
    for (script, words) in cases.into_iter().step_by(stride(2)) {
        assert!(mistake(script).1.contains(words), "{script}: {}", mistake(script).1);
    }
    // With rates apart, no common period is needed.
    assert_eq!(numbers("conv(stair(1, 1000003), stair(5, 1000033))(1e7)"), "10");
    assert_eq!(numbers(&("1+".repeat(4000) + "1")), "4001");
}

/// The bounds have their own curves and distances, which share no code with the algebra's.
#[test]
fn the_distances_of_a_queues_own_curves_are_its_min_plus_bounds() {
    let mut checked = 0;
    for (name, _) in *crate::testing::PRESETS {
        let bounds = Bounds::of(&Network::of(&preset(name)).unwrap());
        for id in bounds.network.queue_ids() {
            let queue = bounds.queue(id);
            let Some((bound, backlog)) = queue.method(crate::bound::Method::MinPlus).zip(queue.backlog()) else {
                continue;
            };
            let expected = format!("{:?}, {:?}, 0 B", bound.gap.delay, backlog.value);
            assert_eq!(numbers_with("hdev(α, β); vdev(alpha, beta); α(0)", Some((&bounds, id))), expected, "{name}");
            checked += 1;
        }
    }
    assert!(checked > 20);
}

#[test]
fn sliders_and_handles_rewrite_the_text() {
    let calculation = calculated("b = -11/2 # burst\nr = 2 + b; T = 5 us", None);
    assert_eq!(calculation.knob(0).map(|knob| knob.0), Some(&ratio(-11, 2)));
    assert_eq!(calculation.with_knob(0, &ratio(1, 4)).unwrap()[0], "b = 0.25 # burst");
    assert_eq!(calculation.with_knob(1, &Exact::ONE), None);
    assert_eq!(calculation.with_knob(2, &ratio(7, 1_000_000)).unwrap()[2], "T = 7 µs");
    for (script, expected) in [
        ("h = conv(f, f)", "h = conv(f, f); h(3)"),
        ("h = conv(f, f); h(1 + 1)", "h = conv(f, f); h(3)"),
        ("conv(f, f)", "conv(f, f)(3)"),
        ("f ⊗ f", "(f ⊗ f)(3)"),
        ("conv(f, f)(t); t = 1", "conv(f, f)(t); t = 3"),
    ] {
        let moved = calculated(&format!("f = stair(1, 1); {script}"), None).with_place(1, &3.into());
        assert_eq!(moved.unwrap()[1..].join("; "), expected);
    }
}
