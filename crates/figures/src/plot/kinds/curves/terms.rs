//! What explains the bound on the curves: its terms, and the quantities that the pointer is on.

use lastbit_engine::bound::{Bound, Method, Term, Terms};
use lastbit_engine::numbers::exact::to_float;
use lastbit_engine::numbers::quantity::Quantity;

use super::MarkBuilder;
use crate::plot::{Dash, DataPoint, Dot, Geometry, Highlight, Ink, Mark, Part, Range, Wording, math};

impl MarkBuilder<'_> {
    /// A term has a formula only where the bound is Theorem 2's for a whole burst.
    fn symbol_of(&self, term: Term, bound: &Bound) -> Option<&'static str> {
        let is_plain = bound.method == Method::Gx && self.bounds.lies_at_the_burst(bound);
        is_plain.then_some(match term {
            Term::Latency => "T",
            Term::Burst => "(σ − lᵐ)/R",
            Term::Send => "lᵐ/c",
        })
    }

    /// The worst packet's way, in three pieces that each take one term's time, and the height at which it ends.
    pub(super) fn terms(&self, bound: &Bound, terms: &Terms) -> Option<(Vec<Mark>, f64)> {
        let view = self.view;
        let end = &bound.gap.from + &bound.gap.delay;
        let start = &end - &terms.send;
        let line = terms.starts.pieces_until(&end).ok()?;
        let ahead = terms.starts.at(&start).ok()?.to_f64();
        let first_rise = terms.latency.to_f64();
        let corners = line.pieces().iter().filter(|piece| piece.x > *terms.latency.exact() && piece.x < *start.exact());
        let mut rising = vec![[first_rise, 0.0]];
        rising
            .extend(corners.map(|piece| [to_float(&piece.x), to_float(&piece.after)]).chain([[start.to_f64(), ahead]]));
        let top = ahead + terms.own.to_f64();
        let pieces = [
            (Term::Latency, "latency", vec![[0.0, 0.0], [first_rise, 0.0]]),
            (Term::Burst, "burst", rising),
            (Term::Send, view.words("send", "transmission"), vec![[start.to_f64(), ahead], [end.to_f64(), top]]),
        ];
        let from = &bound.gap.from;
        let mut marks = Vec::new();
        for (term, word, points) in pieces.into_iter().filter(|(term, ..)| !terms.of(*term).is_zero()) {
            let points: Vec<DataPoint> = points.into_iter().map(|[time, data]| self.place(time, data)).collect();
            let last = points[points.len() - 1];
            let piece = Mark::new(Part::Terms, Ink::Text, Geometry::Lines(vec![points], Dash::SOLID, 1.9));
            let tag = match self.symbol_of(term, bound) {
                None if view.wording == Wording::Symbols => word.into(),
                symbol => view.numbers_or(symbol.unwrap_or_default(), |digits| {
                    match term {
                        // The packet arrives while the burst is being served, and waits only for the rest.
                        Term::Burst if !from.is_zero() => {
                            format!("{word} {} − {}", digits.near(&(&terms.burst + from)), digits.near(from))
                        }
                        _ => format!("{word} {}", digits.near(terms.of(term))),
                    }
                }),
            };
            marks.extend([
                piece
                    .named(view.words("the worst service for one packet", "worst-case service"))
                    .tagged(tag)
                    .highlighted(
                        view.is_highlighting(Highlight::Term(term))
                            || (term == Term::Send && view.is_highlighting(Highlight::Link)),
                    ),
                Mark::new(Part::Terms, Ink::Text, Geometry::Dots(vec![last], Dot::Closed)),
            ]);
        }
        Some((marks, top))
    }

    /// σ, lᵐ or lᴹ as a height at the foot of α, and the latency of β along the axis.
    pub(super) fn pointers(&self, time: Range, has_terms: bool) -> Vec<Mark> {
        let Self { view, bounds, .. } = self;
        let sizes = bounds.server.as_ref().map(|server| &server.sizes);
        let beside = 0.02 * time.length();
        let heights = [
            (Highlight::Burst, "σ", bounds.traffic().map(|traffic| &traffic.burst)),
            (Highlight::Smallest, "lᵐ", sizes.map(|sizes| &sizes.smallest)),
            (Highlight::Largest, "lᴹ", sizes.map(|sizes| &sizes.largest)),
        ];
        let mut marks = Vec::new();
        for (_, symbol, height) in heights.into_iter().filter(|(highlight, ..)| view.is_highlighting(*highlight)) {
            marks.extend(height.map(|height| {
                Mark::pointer(self.place(beside, 0.0), self.place(beside, height.to_f64()), math(symbol))
            }));
        }
        let latency = bounds.server.as_ref().map(|server| server.service.latency.to_f64());
        match latency.filter(|_| view.is_highlighting(Highlight::Term(Term::Latency))) {
            Some(0.0) => {
                let origin = Mark::new(Part::Pointed, Ink::Accent, Geometry::Dots(vec![[0.0; 2]], Dot::Closed));
                marks.push(origin.tagged(math("T = 0")).highlighted(true));
            }
            Some(latency) if !has_terms => {
                marks.push(Mark::pointer(self.place(0.0, 0.0), self.place(latency, 0.0), math("T")))
            }
            _ => {}
        }
        marks
    }
}
