//! A queue's slowest packet on a lane of its own: what it waited for, and its bound.

use lastbit_engine::bound::Term;
use lastbit_engine::numbers::quantity::{Time, Worded};
use lastbit_engine::sim::Hold;
use lastbit_engine::words;

use crate::plot::trace::reduce::Window;
use crate::plot::trace::slowest::{SlowestPacket, Wait};
use crate::plot::{Dash, Fill, Geometry, Highlight, Ink, Mark, Panel, Part, Vertical, View, Wording};

const LANE: [f64; 2] = [0.14, 0.86];

/// The term of the bound that pays for a wait. The bound begins after the regulator.
fn term_of(hold: Option<Hold>) -> Option<Term> {
    match hold {
        None => Some(Term::Send),
        Some(Hold::OwnQueue | Hold::Credit | Hold::NotItemised) => Some(Term::Burst),
        Some(Hold::HigherQueue | Hold::LowerPacket | Hold::Gate | Hold::NoRoom) => Some(Term::Latency),
        Some(Hold::Turn | Hold::Release | Hold::Interruption | Hold::CutCost) => Some(Term::Latency),
        Some(Hold::FrozenCredit) => Some(Term::Latency),
        Some(Hold::Regulator) => None,
    }
}

/// Its word on the lane, and its fill.
fn style(hold: Option<Hold>) -> (&'static str, Fill) {
    match hold {
        None => ("sent", Fill::Solid),
        Some(Hold::Regulator) => ("regulator", Fill::BackHatched),
        Some(Hold::OwnQueue) => ("own queue", Fill::Light),
        Some(Hold::HigherQueue) => ("higher queue", Fill::Light),
        Some(Hold::LowerPacket) => ("lower packet", Fill::Light),
        Some(Hold::Turn) => ("other turn", Fill::Light),
        Some(Hold::Interruption) => ("express", Fill::Light),
        Some(Hold::Release) => ("hold", Fill::Hatched),
        Some(Hold::CutCost) => ("cut", Fill::Solid),
        Some(Hold::Credit) => ("credit", Fill::BackHatched),
        Some(Hold::FrozenCredit) => ("frozen credit", Fill::Hatched),
        Some(Hold::Gate) => ("gate", Fill::Hatched),
        Some(Hold::NoRoom) => ("no room", Fill::BackHatched),
        Some(Hold::NotItemised) => ("backlog", Fill::Hatched),
    }
}

impl SlowestPacket {
    fn pointed_at<'a>(&'a self, view: &'a View) -> impl Iterator<Item = &'a Wait> {
        self.waits
            .iter()
            .filter(|wait| term_of(wait.hold).is_some_and(|term| view.is_highlighting(Highlight::Term(term))))
    }

    /// The waits that a term under the pointer pays for, as bands behind any panel.
    pub fn bands(&self, view: &View, window: Window) -> Mark {
        let spans = self.pointed_at(view).flat_map(|wait| wait.spans.within(window));
        Mark::bands(Part::Pointed, Ink::Glow, spans, Fill::Solid)
    }

    pub fn panel(&self, bound: Option<&Time>, view: &View, window: Window) -> Panel {
        let flow = Mark::new(Part::Wait, Ink::Text, Geometry::Caption).named(format!("{}:", self.name));
        let mut marks = vec![self.bands(view, window), flow];
        for Wait { hold, queue, spans } in &self.waits {
            let (word, fill) = style(*hold);
            let ink = match hold {
                Some(Hold::Gate | Hold::Release) => Ink::Faint,
                Some(Hold::NoRoom) => Ink::Alarm,
                Some(Hold::CutCost) => Ink::Text,
                _ => Ink::of(*queue),
            };
            let cause = hold.map_or("to send".to_owned(), |hold| format!("for {}", words::hold(hold)));
            let name = match view.wording {
                Wording::Screen => Worded::of(|digits| format!("{} {cause}", digits.near(&self.totals[hold]))),
                Wording::Paper => Worded::of(|digits| format!("{word} {}", digits.near(&self.totals[hold]))),
                Wording::Symbols => word.into(),
            };
            let id = if *hold == Some(Hold::Credit) { Part::CreditWait } else { Part::Wait };
            marks.push(Mark::strips(id, ink, spans.within(window), LANE, fill).named(name).tagged(word));
        }
        marks.extend(bound.map(|bound| {
            let latest = self.latest(bound);
            let stroke = Geometry::Lines(vec![vec![[latest, 0.0], [latest, 0.999]]], Dash::SOLID, 2.4);
            Mark::new(Part::Bound, Ink::Text, stroke)
                .named(view.numbers_or("D", |digits| format!("bound {}", digits.up(bound))))
        }));
        Panel { id: Part::Slowest, y: Vertical::Lanes(vec!["slowest packet".into()]), weight: 0.42, marks }
    }

    /// When its bound would run out.
    pub fn latest(&self, bound: &Time) -> f64 {
        self.arrival + bound.to_f64()
    }
}
