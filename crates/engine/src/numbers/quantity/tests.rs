use super::*;
use crate::numbers::exact::ratio;
use crate::support::rng::Rng;

#[test]
fn reads_every_documented_form() {
    use Dimension::{Data, Rate, Time};
    for (dimension, text, numerator, denominator) in [
        (Data, "1.5 kB", 12_000, 1),
        (Data, "1,5 kB", 12_000, 1),
        (Data, "12 000 bit", 12_000, 1),
        (Data, "2 KiB", 16_384, 1),
        (Data, "3b", 3, 1),
        (Time, "125 us", 1, 8000),
        (Time, "125µs", 1, 8000),
        (Time, " 125\u{a0}\u{3bc}s ", 1, 8000),
        (Time, "0,125 ms", 1, 8000),
        (Time, "1/3 ms", 1, 3000),
        (Time, "2.5e-3 s", 1, 400),
        (Rate, "1e9 bit/s", 1_000_000_000, 1),
        (Rate, "100 Mbps", 100_000_000, 1),
        (Rate, "100mbit", 100_000_000, 1),
        (Rate, "1 MB / s", 8_000_000, 1),
    ] {
        assert_eq!(dimension.parse(text).unwrap(), ratio(numerator, denominator), "{text}");
    }
}

#[test]
fn names_what_is_wrong() {
    use Dimension::{Data, Rate, Time};
    for (dimension, text, cause) in [
        (Time, "125", "has no unit"),
        (Time, "125 B", "not that of a time"),
        (Time, "1/0 s", "divides by zero"),
        (Time, "1e999999 s", "exponent"),
        (Time, "1e-2147483648 s", "exponent"),
        (Time, "12 5 us", "number"),
        (Time, "", "number"),
        (Data, "1,500 B", "1500 or 1.500"),
        (Data, "1 KB", "ambiguous"),
        (Data, "1 Mbit/s", "not that of an amount"),
        (Rate, "100 mbps", "ambiguous"),
        (Rate, "100 MB", "not that of a rate"),
    ] {
        let message = dimension.parse(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn a_bound_is_never_rounded_down() {
    let third: Time = "1/3 ms".parse().unwrap();
    assert_eq!(third.to_string(), "333.33 µs");
    assert_eq!(third.rounded_up(), "333.34 µs");
    assert_eq!("1089.999 us".parse::<Time>().unwrap().to_string(), "1089.999 µs");
    assert_eq!("-11760 bit".parse::<Data>().unwrap().to_string(), "−1470 B");
}

#[test]
fn full_text_reads_back_unchanged() {
    let mut rng = Rng::new(1);
    for _ in 0..2000 {
        let value = ratio(rng.below(1 << 40) as i64, 1 << rng.below(50)) / Exact::from(rng.between(1, 12));
        for dimension in [Dimension::Time, Dimension::Data, Dimension::Rate] {
            assert_eq!(dimension.parse(&dimension.in_full(&value)).unwrap(), value);
        }
    }
}

#[test]
fn a_moment_keeps_its_nanoseconds() {
    for (time, shown) in [
        ("3600.000000001 s", "3600.000000001 s"),
        ("1/3 s", "333.3333333 ms"),
        ("1/3 us", "333.33 ns"),
        ("120 us", "120 µs"),
    ] {
        assert_eq!(Digits::usual().moment(&time.parse::<Time>().unwrap(), Rounding::Nearest), shown);
    }
}

#[test]
fn brief_numbers_have_four_digits_and_keep_their_exact_values() {
    let time = |text: &str| text.parse::<Time>().unwrap();
    let bound = Worded::of(|digits| digits.up(&time("679.9021 us")));
    assert_eq!((&bound.text[..], &bound.exact[..]), ("680 µs", "680 µs is rounded from 679.9021 µs."));
    let third = Worded::of(|digits| format!("{} to {}", digits.down(&time("1/3 ms")), digits.up(&time("430 us"))));
    assert_eq!(third.text, "333.3 µs to 430 µs");
    assert_eq!(third.exact, "333.3 µs is rounded from 1000/3 µs ≈ 333.33 µs.");
    assert_eq!(Worded::of(|digits| digits.moment(&time("3600.0000125 s"), Rounding::Up)).text, "3600.000013 s");
}

#[test]
fn a_bare_number_takes_the_unit_of_the_value_that_it_replaces() {
    for (dimension, shown, typed, meant) in [
        (Dimension::Data, "3000 B", " 5700 ", "5700 B"),
        (Dimension::Data, "12 kB", "1,5", "1500 B"),
        (Dimension::Rate, "40 Mbit/s", "1e2", "100 Mbit/s"),
        (Dimension::Time, "0 s", "5", "5 us"),
        (Dimension::Time, "20 ms", "5 us", "5 us"),
        (Dimension::Count, "2", "3", "3"),
    ] {
        let shown = dimension.parse(shown).unwrap();
        assert_eq!(dimension.parse_over(typed, &shown).unwrap(), dimension.parse(meant).unwrap());
    }
}
