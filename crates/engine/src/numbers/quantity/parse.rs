//! Reads a number and its unit.

use dashu_int::IBig;

use super::Dimension;
use crate::Error;
use crate::numbers::exact::{Exact, power_of_ten, to_float};

/// Keeps arithmetic quick, and every value within the range of a float.
const MOST_DIGITS: usize = 80;
const LARGEST_EXPONENT: i32 = 30;

impl Dimension {
    pub fn example(self) -> &'static str {
        match self {
            Self::Time => "125 us",
            Self::Data => "1500 B",
            Self::Rate => "100 Mbit/s",
            Self::Count | Self::Plain => "2",
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Time => "a time",
            Self::Data => "an amount of data",
            Self::Rate => "a rate",
            Self::Count => "a whole number",
            Self::Plain => "a plain number",
        }
    }

    /// Reads `text` into this dimension's base unit.
    pub fn parse(self, text: &str) -> Result<Exact, Error> {
        self.read(text).map_err(|cause| {
            let shown: String = text.chars().take(40).collect();
            Error::new(format!("\"{shown}\" {cause}; write {} such as \"{}\"", self.noun(), self.example()))
        })
    }

    /// For text that was typed over a value. A bare number takes the unit in which that is written.
    pub fn parse_over(self, text: &str, shown: &Exact) -> Result<Exact, Error> {
        let unit = self.unit_for(to_float(shown));
        let with_unit = split_unit(text).1.is_empty().then(|| unit.after(text.trim()));
        self.parse(with_unit.as_deref().unwrap_or(text))
    }

    /// Reads a time, an amount of data or a rate, whichever its unit says.
    pub fn parse_any(text: &str) -> Result<(Exact, Self), Error> {
        let unit: String = split_unit(text).1.split_whitespace().collect();
        // The reader of an ambiguous unit says what is wrong with it.
        let dimension = match () {
            _ if time_unit(&unit).is_some() => Self::Time,
            _ if data_unit(&unit) != Ok(None) => Self::Data,
            _ if rate_unit(&unit) != Ok(None) => Self::Rate,
            _ => {
                let shown: String = text.trim().chars().take(40).collect();
                let kinds = "a time, an amount of data or a rate";
                return Err(Error::new(format!("\"{shown}\" is not {kinds}; write a unit, as in \"125 us\"")));
            }
        };
        Ok((dimension.parse(text)?, dimension))
    }

    fn read(self, text: &str) -> Result<Exact, String> {
        let text = text.trim().replace('−', "-");
        let (number, unit) = split_unit(&text);
        let value = match number.split_once('/') {
            None => decimal(number)?,
            Some((numerator, denominator)) => {
                let denominator = decimal(denominator)?;
                if denominator.is_zero() {
                    return Err("divides by zero".into());
                }
                decimal(numerator)? / denominator
            }
        };
        let unit: String = unit.split_whitespace().collect();
        let scale = match self {
            Self::Count if unit.is_empty() && value.denominator().is_one() => Some(Exact::ONE),
            Self::Count => return Err("is not a plain count".into()),
            Self::Plain => unit.is_empty().then_some(Exact::ONE),
            _ if unit.is_empty() => return Err("has no unit".into()),
            Self::Time => time_unit(&unit),
            Self::Data => data_unit(&unit)?,
            Self::Rate => rate_unit(&unit)?,
        };
        Ok(value * scale.ok_or_else(|| format!("has a unit that is not that of {}", self.noun()))?)
    }
}

/// Splits at the first letter that is not the `e` of an exponent.
fn split_unit(text: &str) -> (&str, &str) {
    let is_exponent = |at: usize, letter: char| {
        matches!(letter, 'e' | 'E')
            && text[at + 1..].starts_with(|next: char| next.is_ascii_digit() || "+-".contains(next))
    };
    let start = text.char_indices().find(|&(at, letter)| letter.is_alphabetic() && !is_exponent(at, letter));
    text.split_at(start.map_or(text.len(), |(at, _)| at))
}

fn decimal(text: &str) -> Result<Exact, String> {
    let malformed = || "does not start with a number".to_owned();
    let text = text.trim();
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent: i32 = exponent.parse().map_err(|_| malformed())?;
    let (negative, unsigned) = match mantissa.strip_prefix('-') {
        Some(rest) => (true, rest),
        None => (false, mantissa.strip_prefix('+').unwrap_or(mantissa)),
    };
    let (whole, fraction) = unsigned.split_once(['.', ',']).unwrap_or((unsigned, ""));
    let whole = without_group_spaces(whole).ok_or_else(malformed)?;
    let digits = format!("{whole}{fraction}");
    if digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return Err(malformed());
    }
    if unsigned.contains(',') && fraction.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0') {
        return Err(format!("is ambiguous: it could mean {digits} or {whole}.{fraction}"));
    }
    if digits.len() > MOST_DIGITS || exponent.unsigned_abs() > LARGEST_EXPONENT.unsigned_abs() {
        return Err(format!("has more than {MOST_DIGITS} digits or an exponent beyond {LARGEST_EXPONENT}"));
    }
    let digits: IBig = digits.parse().map_err(|_| malformed())?;
    Ok(Exact::from(if negative { -digits } else { digits }) * power_of_ten(exponent - fraction.len() as i32))
}

/// Joins `12 000`, but not `12 5`.
fn without_group_spaces(whole: &str) -> Option<String> {
    let groups: Vec<&str> = whole.split_whitespace().collect();
    groups.iter().skip(1).all(|group| group.len() == 3).then(|| groups.concat())
}

fn time_unit(unit: &str) -> Option<Exact> {
    Some(match unit {
        "h" => 3600.into(),
        "min" => 60.into(),
        "s" | "sec" => Exact::ONE,
        "ms" | "msec" => power_of_ten(-3),
        "us" | "usec" | "\u{b5}s" | "\u{3bc}s" => power_of_ten(-6),
        "ns" | "nsec" => power_of_ten(-9),
        "ps" => power_of_ten(-12),
        _ => return None,
    })
}

fn data_unit(unit: &str) -> Result<Option<Exact>, String> {
    const NAMES: [(&str, u8); 10] = [
        ("bits", 1),
        ("bit", 1),
        ("Bits", 1),
        ("Bit", 1),
        ("bytes", 8),
        ("byte", 8),
        ("Bytes", 8),
        ("Byte", 8),
        ("b", 1),
        ("B", 8),
    ];
    let Some((prefix, name, bits)) =
        NAMES.iter().find_map(|&(name, bits)| Some((unit.strip_suffix(name)?, name, bits)))
    else {
        return Ok(None);
    };
    let multiple = match prefix {
        "" => Exact::ONE,
        "K" if bits == 8 => return Err("is ambiguous: kB is 1000 bytes and KiB is 1024".into()),
        // `tc` reads "mb" and "mbps" as bytes; most people mean bits.
        "m" | "g" if name.len() == 1 => return Err("is ambiguous: it could count bits or bytes".into()),
        "k" | "K" => power_of_ten(3),
        "M" | "m" => power_of_ten(6),
        "G" | "g" => power_of_ten(9),
        "T" => power_of_ten(12),
        "Ki" => (1_u32 << 10).into(),
        "Mi" => (1_u32 << 20).into(),
        "Gi" => (1_u32 << 30).into(),
        _ => return Ok(None),
    };
    Ok(Some(multiple * Exact::from(bits)))
}

fn rate_unit(unit: &str) -> Result<Option<Exact>, String> {
    match ["/s", "/sec", "ps"].iter().find_map(|per_second| unit.strip_suffix(per_second)) {
        Some(data) => data_unit(data),
        // As `tc` writes a rate: "100mbit".
        None if unit.ends_with("bit") => data_unit(unit),
        None => Ok(None),
    }
}
