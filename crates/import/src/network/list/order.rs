//! What a remark such as "1 = highest" says of the order of numbered priorities.

use crate::ClassOrder;

/// These only name the kind of number.
const STANDARDS: [&str; 4] = ["802.1qbv", "802.1q", "802.1p", "802.1"];
const HARMLESS: [&str; 8] = ["pcp", "vlan", "ieee", "tc", "to", "bit", "bits", "cos"];

#[derive(Clone, Copy, PartialEq)]
enum Term {
    Number(u8),
    /// Said of a number, or of its rank.
    High,
    Low,
}

/// The remark says something of the order, but not in a way that is understood.
pub(super) struct AmbiguousOrder;

fn term(word: &str) -> Option<Term> {
    match word {
        "high" | "higher" | "highest" | "hi" | "top" | "first" | "most" | "more" | "best" | "better" | "max" => {
            Some(Term::High)
        }
        "larger" | "largest" | "greater" | "greatest" | "bigger" | "biggest" => Some(Term::High),
        "low" | "lower" | "lowest" | "lo" | "last" | "least" | "less" | "worst" | "min" => Some(Term::Low),
        "small" | "smaller" | "smallest" => Some(Term::Low),
        _ => word.parse().ok().map(Term::Number),
    }
}

/// `None` if it says nothing of the order, as "0-7" does. The numbers in use run from `least` to `greatest`, which differ.
pub(super) fn order_in(remark: &str, [least, greatest]: [u8; 2]) -> Result<Option<ClassOrder>, AmbiguousOrder> {
    let remark = STANDARDS.iter().fold(remark.to_lowercase(), |remark, name| remark.replace(name, ""));
    let words: Vec<&str> =
        remark.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let terms: Vec<Term> = words.iter().filter_map(|word| term(word)).collect();
    let is_harmless = |word: &&str| HARMLESS.contains(word) || matches!(term(word), Some(Term::Number(_)));
    if words.iter().all(is_harmless) && !remark.contains(['=', '<', '>']) {
        return Ok(None);
    }
    let mut order = None;
    for pair in terms.chunks(2).filter(|pair| !matches!(pair, [Term::Number(_), Term::Number(_)])) {
        let (number, rank) = match *pair {
            [Term::Number(number), rank] | [rank, Term::Number(number)] if number <= least => (Term::Low, rank),
            [Term::Number(number), rank] | [rank, Term::Number(number)] if number >= greatest => (Term::High, rank),
            [Term::Number(_), _] | [_, Term::Number(_)] => return Err(AmbiguousOrder),
            // "High to low" does not say from which end.
            [number, rank] if !words.contains(&"to") => (number, rank),
            _ => return Err(AmbiguousOrder),
        };
        let said = if number == rank { ClassOrder::Lowest } else { ClassOrder::Highest };
        if order.replace(said).is_some_and(|earlier| earlier != said) {
            return Err(AmbiguousOrder);
        }
    }
    order.filter(|_| !words.contains(&"not")).map(Some).ok_or(AmbiguousOrder)
}
