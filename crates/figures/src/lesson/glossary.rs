//! The symbols and terms that lessons use: what each means, its value, and what it marks in a plot.

use lastbit_engine::Error;
use lastbit_engine::bound::Term::{Burst as Ahead, Latency};
use lastbit_engine::error::suggestion;
use lastbit_engine::numbers::quantity::Dimension::{Data, Time};

use crate::export::tex_label;
use crate::plot::Highlight::*;
use crate::plot::Part::{
    Arrived, Bound, Ceiling, Claim, Convolution, Delay, Departed, Floor, Hops, Level, Output, OwnCurve, Quantum,
    Selected, Service,
};
use crate::plot::{Highlight, MATH};

#[derive(Debug, PartialEq)]
pub struct Symbol {
    /// Its name, and then how else it is written in prose or in LaTeX.
    spellings: &'static [&'static str],
    pub meaning: &'static str,
    /// The name of its live value, if not empty.
    pub(super) value: &'static str,
    pub highlights: &'static [Highlight],
}

const fn symbol(spellings: &'static [&'static str], meaning: &'static str) -> Symbol {
    Symbol { spellings, meaning, value: "", highlights: &[] }
}

impl Symbol {
    const fn is(self, value: &'static str) -> Self {
        Self { value, ..self }
    }

    const fn marks(self, highlights: &'static [Highlight]) -> Self {
        Self { highlights, ..self }
    }

    pub fn name(&self) -> &'static str {
        self.spellings[0]
    }

    /// Whether it is a word, and no mathematics.
    pub fn is_word(&self) -> bool {
        self.name().len() > 1
            && self.name().chars().all(|letter| letter.is_ascii_alphabetic() || " -,".contains(letter))
    }

    /// Its name as LaTeX text.
    pub fn in_latex(&self) -> String {
        if self.is_word() {
            tex_label(self.name())
        } else {
            tex_label(&format!("{}{}{}", MATH[0], self.name(), MATH[1]))
        }
    }
}

const IN_THE_PAPER: &str = "a numbered result in Y. Jiang's paper";

pub static GLOSSARY: &[Symbol] = &[
    symbol(&["t"], "time, or the length of an interval").marks(&[Across(Time)]),
    symbol(&["c", "ct"], "the link rate").is("c").marks(&[Link, Formula("c")]),
    symbol(&["σ", r"\sigma"], "burst: the most that may arrive at once").is("burst").marks(&[Burst, Formula("σ")]),
    symbol(&["ρ", r"\rho", "ρt"], "rate: the most that may arrive in the long run")
        .is("rate")
        .marks(&[ArrivalCurve, Instant("a")]),
    symbol(&["α", r"\alpha"], "arrival curve: the most data in any interval").marks(&[ArrivalCurve]),
    symbol(&["β", r"\beta"], "service curve: the least data served by time t").marks(&[ServiceCurve, Formula("β")]),
    symbol(&["β*", r"\beta^{*}", r"\beta^*"], "the service curve if data were a fluid, not packets")
        .marks(&[ServiceCurve, Series(OwnCurve)]),
    symbol(&["A(t)", "A(", "A ⊗", r"A \otimes"], "the data whose last bit has arrived by time t")
        .marks(&[Series(Arrived)]),
    symbol(&["A*(t)", "A*", "A^{*}", "A^*"], "the data whose last bit has left by time t").marks(&[Series(Departed)]),
    symbol(&["A ⊗ β", "⊗", r"\otimes"], "arrivals passed through a curve (⊗): the least output that it promises")
        .marks(&[Series(Claim), Series(Convolution)]),
    symbol(&["α ⊘ β", "⊘", r"\oslash"], "an arrival curve of the output").marks(&[Series(Output)]),
    symbol(&["(x)⁺", "⁺", "^{+}", "^+"], "x if that is positive, and else 0").marks(&[ServiceCurve]),
    symbol(&["lᴹ", "l^{M}", "l^M"], "the queue's largest packet").is("largest").marks(&[Largest, Own, Formula("β")]),
    symbol(&["lᵐ", "l^{m}", "l^m"], "the queue's smallest packet").is("smallest").marks(&[
        Smallest,
        Own,
        Formula("lᵐ"),
    ]),
    symbol(&["lᴸ", "l^{L}", "l^L"], "the largest packet of a lower queue").is("lower-packet").marks(&[Lower]),
    symbol(&["σᵤ", r"\sigma_u", r"\sigma_{u}"], "the burst of the higher queues").is("higher-burst").marks(&[Higher]),
    symbol(&["ρᵤ", r"\rho_u", r"\rho_{u}"], "the rate of the higher queues").is("higher-rate").marks(&[Higher]),
    symbol(&["lᵐᵤ", "l^{m}_u", "l^{m}_{u}"], "the smallest packet of the higher queues")
        .is("higher-smallest")
        .marks(&[Higher]),
    symbol(&["b"], "the longest packet behind which higher traffic can pile up").is("b").marks(&[Lower]),
    symbol(&["R"], "the rate that the queue is sure of").is("R").marks(&[ServiceCurve, Own, Formula("R")]),
    symbol(&["T"], "latency: how long the queue may get no service").is("T").marks(&[
        Term(Latency),
        Series(Claim),
        Formula("T"),
    ]),
    symbol(&["I", "idleSlope"], "idleSlope: how fast credit grows, and so the reserved rate")
        .is("idle-slope")
        .marks(&[Series(Level), ServiceCurve, Term(Ahead)]),
    symbol(&["Q"], "quantum: what a queue may send in each round").is("quantum").marks(&[Series(Quantum), Own]),
    symbol(&["ΣQ", r"\sum Q"], "the quanta of all the queues in the round").marks(&[Series(Quantum), Own, Higher]),
    symbol(&["V"], "the credit's ceiling").is("ceiling").marks(&[Series(Ceiling)]),
    symbol(&["D", "D_1", "D_2", "D_3"], "delay, from arrival until the last bit has left").marks(&[
        Series(Delay),
        Series(Hops),
        Series(Bound),
        Own,
        Formula("σ"),
    ]),
    symbol(&["H(α, β)", "H("], "the widest horizontal gap between α and β")
        .is("bound:min-plus")
        .marks(&[Series(Delay), Series(Service)]),
    symbol(&["D(t)"], "virtual delay: how long A* needs to catch up with A(t)").marks(&[Series(Selected)]),
    symbol(&["τ", r"\tau"], "a length of time").marks(&[Across(Time)]),
    symbol(&["n"], "the number of a packet, in order of arrival").marks(&[Own]),
    symbol(&["m"], "the number of an earlier packet").marks(&[Own]),
    symbol(&["l(n)", "l("], "the length of packet n").marks(&[Own]),
    symbol(&["L(m, n)", "L("], "the data from packet m up to, but without, packet n").marks(&[Own]),
    symbol(&["a(n)", "a("], "when packet n arrives").marks(&[Instant("a")]),
    symbol(&["e(n)", "e("], "when packet n starts to be sent").marks(&[Instant("e")]),
    symbol(&["d(n)", "d("], "when the last bit of packet n leaves").marks(&[Instant("d"), Own]),
    symbol(&["e*(n)", "e*(", "e^{*}("], "when the credit that packet n spent is regained").marks(&[Instant("e*")]),
    symbol(&["v"], "an amount of data").marks(&[Across(Data), Own]),
    symbol(&["α↓", r"\alpha^{\downarrow}"], "α mirrored: the earliest time by which v can have arrived")
        .marks(&[ArrivalCurve]),
    symbol(&["β↑", r"\beta^{\uparrow}"], "β mirrored: the latest time by which v is served").marks(&[ServiceCurve]),
    symbol(
        &["g", "g_1", "g_2", "g₁", "g₂", "g↓", "g₁↓"],
        "a time for each amount of data v: the gap after it, or how long it takes to serve",
    )
    .marks(&[Series(OwnCurve), Series(Claim)]),
    symbol(&["gˣ", "g^{x}"], "the paper's model of a queue, in which a packet's own bits go at the link rate")
        .marks(&[Series(OwnCurve), Series(Claim), Formula("α↓, g")]),
    symbol(&["β′"], "the curve behind an earlier bound for strict priority").marks(&[Series(OwnCurve)]),
    symbol(&["α′", r"\alpha'"], "the arrival curve with what else limits it: the links before, or whole packets")
        .marks(&[Series(OwnCurve)]),
    symbol(&["r"], "the rate of an LRQ shaper").is("own-rate").marks(&[Series(Claim)]),
    symbol(&["E"], "how late a GR server may be").is("own-offset").marks(&[Series(Claim), Own]),
    symbol(&["σ′", r"\sigma'"], "the burst that a queue passes on").marks(&[Burst]),
    symbol(&["β₁ ⊗ β₂", r"\beta_1 \otimes \beta_2"], "convolution: what two servers in a row promise")
        .marks(&[Series(Convolution)]),
    symbol(&["s"], "the part of the time t that goes to the first curve").marks(&[Across(Time)]),
    symbol(&["u"], "how far beyond t a deconvolution looks").marks(&[Across(Time)]),
    symbol(&["R₁, R₂", "R₁", "R₂"], "the rates of the servers").marks(&[ServiceCurve]),
    symbol(&["T₁, T₂", "T₁", "T₂", "T_1"], "the latencies of the servers").marks(&[ServiceCurve]),
    symbol(&["inf, sup", r"\inf", r"\sup"], "the least and the greatest value, or their limits"),
    symbol(&["TSN", "Time-Sensitive Networking"], "Time-Sensitive Networking: Ethernet whose delays can be bounded"),
    symbol(&["deadline"], "the longest delay that a flow can bear"),
    symbol(&["backlog"], "the data that has arrived at a port and not left it"),
    symbol(&["sendSlope"], "how fast credit falls while its queue sends: I − c").marks(&[Series(Level)]),
    symbol(&["arrival curve"], "a limit on the data in any interval, by the interval's length"),
    symbol(&["service curve"], "a promise of how much has been sent, by the time since data came"),
    symbol(&["latency"], "a pause before service begins"),
    symbol(&["lag", "lags"], "how much later the output is than a curve promises"),
    symbol(&["trace"], "one run: when each packet arrives and leaves"),
    symbol(&["port", "egress"], "a link with the queues that feed it"),
    symbol(&["token bucket"], "the contract of a burst σ and a rate ρ"),
    symbol(&["min-plus", "Min-plus"], "bounds from curves of data against time"),
    symbol(&["max-plus", "Max-plus"], "bounds from curves of time against data"),
    symbol(&["floor"], "the least credit that there can be").is("floor").marks(&[Series(Floor)]),
    symbol(&["ceiling"], "the most credit that there can be").is("ceiling").marks(&[Series(Ceiling)]),
    symbol(&["g-regular"], "with a gap of at least g(v) after any amount of data v"),
    symbol(&["written"], "the packets that the scenario states, and not the worst that its contracts allow"),
    symbol(&["least proven"], "the smallest of the bounds that have a proof"),
    symbol(&["RFC"], "request for comments: a numbered document on how the Internet works"),
    symbol(&["contract", "contracts"], "what a flow promises: its burst, its rate and its packet sizes"),
    symbol(&["fluid"], "data that would count bit by bit, and not in whole packets"),
    symbol(&["credit"], "a shaper's account: sending spends it, and it grows back at a set rate")
        .marks(&[Series(Level)]),
    symbol(&["CBS"], "credit-based shaper: a queue that may start a packet only while its credit is at least 0"),
    symbol(&["deficit"], "what a queue in a round robin may still send in its turn").marks(&[Series(Level)]),
    symbol(&["ETS"], "enhanced transmission selection: queues share a link by taking turns"),
    symbol(&["express"], "of a queue whose packets go first, and may cut those of preemptable queues"),
    symbol(&["preemptable"], "of a queue whose packets may be cut, and are then sent in fragments"),
    symbol(&["FIFO"], "a plain queue: first in, first out"),
    symbol(&["ATS"], "asynchronous traffic shaping: each hop restores the contracts"),
    symbol(&["LRQ"], "length-rate quotient: a gap of length/rate after each packet"),
    symbol(&["GR"], "guaranteed rate: a server no slower than a link of rate R, but for an error E"),
    symbol(&["Theorem"], IN_THE_PAPER),
    symbol(&["Proposition"], IN_THE_PAPER),
    symbol(&["Corollary"], IN_THE_PAPER),
    symbol(&["Lemma"], IN_THE_PAPER),
    symbol(&["Table I"], "the bounds for one link in Y. Jiang's paper"),
];

pub(super) fn find(name: &str) -> Result<&'static Symbol, Error> {
    GLOSSARY.iter().find(|symbol| symbol.spellings.contains(&name)).ok_or_else(|| {
        Error::new(format!("the glossary has no \"{name}\"; {}", suggestion(name, GLOSSARY.iter().map(Symbol::name))))
    })
}

/// The symbols of a text, and the letters that look like symbols but are not known. In prose a Latin letter is a
/// symbol only if it stands alone.
pub(super) fn scan(text: &str, is_formula: bool) -> Vec<Result<&'static Symbol, char>> {
    let mut rest = text;
    let mut found = Vec::new();
    let is_latin = |letter: char| letter.is_ascii_alphabetic() || letter == '\'';
    while let Some(first) = rest.trim_start().chars().next() {
        rest = rest.trim_start();
        let ends_well = |spelling: &str| {
            let is_open = spelling.ends_with(is_latin) && (!is_formula || spelling.starts_with('\\'));
            !(is_open && rest[spelling.len()..].starts_with(is_latin))
        };
        let spellings =
            GLOSSARY.iter().flat_map(|symbol| symbol.spellings.iter().map(move |spelling| (symbol, *spelling)));
        let matches = spellings.filter(|(_, spelling)| rest.starts_with(spelling) && ends_well(spelling));
        let word =
            rest[first.len_utf8()..].find(|letter| !is_latin(letter)).map_or(rest.len(), |end| end + first.len_utf8());
        let length = match matches.max_by_key(|(_, spelling)| spelling.len()) {
            Some((symbol, spelling)) => {
                found.push(Ok(symbol));
                spelling.len()
            }
            None if [r"\mathrm{", r"\text{"].iter().any(|words| rest.starts_with(words)) => {
                rest.find('}').unwrap_or(word)
            }
            None if !is_formula && rest.starts_with("/s") => word,
            None if is_formula && first == '\\' => word,
            // Words, with the article, class A and the unit B among them.
            None if !is_formula && (is_latin(first) || first == 'µ') && (word > 1 || "aAB'".contains(first)) => word,
            None => {
                if first.is_alphabetic() {
                    found.push(Err(first));
                }
                first.len_utf8()
            }
        };
        rest = &rest[length..];
    }
    found
}
