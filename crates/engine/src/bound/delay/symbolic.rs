//! A bound as a formula in symbols.

use super::method::{Bound, Method};
use super::queue::QueueBounds;
use super::service::Setting;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Formula {
    pub text: &'static str,
    /// As the paper sets it, if it is the paper's. Only then is the text mathematics throughout.
    pub latex: Option<&'static str>,
}

fn of_the_paper(text: &'static str, latex: &'static str) -> Formula {
    Formula { text, latex: Some(latex) }
}

impl Method {
    /// The superscript of the D by which the paper names its bound.
    pub fn superscript(self) -> Option<Formula> {
        Some(match self {
            Self::MinPlus => of_the_paper("(α, β)", r"(\alpha, \beta)"),
            Self::MaxPlus => of_the_paper("((α →) g, g)", r"((\alpha \to) g, g)"),
            Self::Mapped => of_the_paper("(α → g, β → g)", r"(\alpha \to g, \beta \to g)"),
            Self::Gx => of_the_paper("(α, gˣ)", r"(\alpha, g^{x})"),
            _ => return None,
        })
    }
}

impl QueueBounds {
    /// The entry of Table I, if that gives this very bound.
    fn in_table_one(&self, bound: &Bound) -> Option<Formula> {
        let server = self.server.as_ref().filter(|server| server.service.setting == Setting::Link)?;
        let burst = &self.traffic()?.burst;
        let with_largest = burst + &server.sizes.largest;
        let less_smallest = &with_largest - &server.sizes.smallest;
        let (data, text, latex) = match bound.method {
            Method::MinPlus => (&with_largest, "σ/c + lᴹ/c", r"\frac{\sigma}{c} + \frac{l^{M}}{c}"),
            Method::MaxPlus => {
                (&less_smallest, "σ/c + lᴹ/c − lᵐ/c", r"\frac{\sigma}{c} + \frac{l^{M}}{c} - \frac{l^{m}}{c}")
            }
            Method::Mapped => (&less_smallest, "σ/c + (lᴹ − lᵐ)/c", r"\frac{\sigma}{c} + \frac{l^{M} - l^{m}}{c}"),
            Method::Gx | Method::Fluid => (burst, "σ/c", r"\frac{\sigma}{c}"),
            _ => return None,
        };
        (data / &server.link == bound.gap.delay).then(|| of_the_paper(text, latex))
    }

    /// Whether a bound is the delay behind the whole burst σ, which is what the closed forms are of.
    pub fn lies_at_the_burst(&self, Bound { gap, .. }: &Bound) -> bool {
        let Some((traffic, server)) = self.traffic().zip(self.server.as_ref()) else { return false };
        let is_the_burst = gap.level == traffic.burst || &gap.level + &server.sizes.smallest == traffic.burst;
        gap.exact && gap.from.is_zero() && is_the_burst
    }

    /// Where its closed form does not hold, there is just the distance.
    pub fn formula(&self, bound: &Bound) -> Formula {
        let whole = bound.method.formula();
        let text = match whole.split_once(" = ") {
            _ if !whole.contains('σ') || self.lies_at_the_burst(bound) => whole,
            Some((distance, _)) => distance,
            None => "no closed form",
        };
        self.in_table_one(bound).unwrap_or(Formula { text, latex: None })
    }
}
