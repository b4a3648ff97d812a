//! A bound as a formula with its numbers filled in.

use super::method::{Bound, Method};
use super::server::Server;
use crate::bound::model::Pair;
use crate::numbers::quantity::{Data, Digits, Rate};

impl Server {
    /// The bound's formula with the numbers filled in, at the place where the distance lies.
    pub fn worked_formula(&self, bound: &Bound, digits: &Digits) -> String {
        let Bound { method, gap, .. } = bound;
        let rate = self.rate(*method);
        let smallest = &self.sizes.smallest;
        let over = |size: &Data, rate: &Rate| format!("{} / {}", digits.up(size), digits.down(rate));
        let less_own = |level: &Data| format!("({} − {smallest}) / {}", digits.up(level), digits.down(rate));
        if !gap.exact {
            return "a safe envelope: the curves have too many steps, as near 100% load".into();
        }
        let terms = match (method, self.latency(*method)) {
            (Method::Aligned, _) if self.aligned.as_ref().is_none_or(|own| own.delay > gap.delay) => {
                return "the clocks do not help here, so the bound is the one without them".into();
            }
            (Method::Aligned, _) => {
                let sending = &gap.level / &self.link - &gap.from;
                return format!(
                    "{} to send + {} for the gate and other queues",
                    digits.up(&sending),
                    digits.near(&(&gap.delay - &sending))
                );
            }
            (Method::GxCurves, _) => {
                let own = self.curves.as_ref().map_or(smallest, |curves| &curves.own);
                let start = digits.up(&(&gap.delay + &gap.from - own / &self.link));
                let waits = if self.can_be_cut { "of waits and cuts" } else { "to start" };
                format!("{start} {waits} (behind {}) + {}", digits.up(&(&gap.level - own)), over(own, &self.link))
            }
            (Method::LineFluid, _) => {
                format!("{} to serve {}", digits.up(&(&gap.delay + &gap.from)), digits.up(&gap.level))
            }
            (Method::GxWindows, _) => {
                let start = digits.up(&(&gap.delay + &gap.from - smallest / &self.link));
                format!("{start} to start (behind {}) + {}", digits.up(&gap.level), over(smallest, &self.link))
            }
            (_, Some((latency, packet))) => {
                let mut terms =
                    if matches!(gap.curves, Pair::MinPlus(..)) { over(&gap.level, rate) } else { less_own(&gap.level) };
                if !latency.is_zero() {
                    terms += &format!(" + {}", digits.up(latency));
                }
                if let Some((size, rate)) = packet {
                    let sign = if method.subtracts_own_packet() { '−' } else { '+' };
                    terms += &format!(" {sign} {}", over(size, rate));
                }
                terms
            }
            (_, None) => {
                let ahead = if *method == Method::MinPlus {
                    over(&gap.level, rate)
                } else {
                    less_own(&(&gap.level + smallest))
                };
                format!("{ahead} + {}", digits.up(&(&gap.delay + &gap.from - &gap.level / rate)))
            }
        };
        if gap.from.is_zero() { terms } else { format!("{terms} − {}", digits.down(&gap.from)) }
    }

    /// The method's name, with the theorem behind it where that depends on the setting.
    pub fn title(&self, method: Method) -> String {
        match (method, &self.curves) {
            (Method::Gx, _) => format!("gˣ, {}", self.service.setting.source()),
            (Method::Fluid, _) if self.service.fair_share.is_some() => "Fluid share, c·Q/ΣQ".to_owned(),
            (Method::GxCurves, Some(curves)) if curves.is_line_shaped => "gˣ, line shaping".to_owned(),
            _ => method.name().to_owned(),
        }
    }
}
