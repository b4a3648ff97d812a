//! The ways to turn a queue's traffic and service into a delay bound.

use super::curves::Curves;
use super::service::{Service, Setting};
use crate::Error;
use crate::bound::model::{GServer, Gap, GxServer, Pair, regularity_of};
use crate::bound::traffic::arrivals::Arrivals;
use crate::bound::traffic::{Sizes, Traffic};
use crate::calculus::curve::{MinPlus, Refusal};
use crate::error::suggestion;
use crate::numbers::quantity::{Data, Digits, Rate, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Method {
    MinPlus,
    MaxPlus,
    Mapped,
    Gx,
    GxWindows,
    GxCurves,
    Aligned,
    GxPrinted,
    Fluid,
    LineFluid,
    SpTiming,
    SpLiterature,
    Rfc9320,
    Rfc9320Corrected,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Proven,
    /// The derivation is flawed, but the number is no less than a proven bound.
    Validated,
    /// Flawed, and less than every proven bound.
    Unsafe,
}

impl Status {
    pub fn id(self) -> &'static str {
        match self {
            Self::Proven => "proven",
            Self::Validated => "validated",
            Self::Unsafe => "unsafe",
        }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Proven => "Proven: no traffic within the contracts can exceed it.",
            Self::Validated => "Validated: its derivation is flawed, but it is no less than a proven bound.",
            Self::Unsafe => {
                "Unsafe: its derivation is flawed, and it is less than every proven bound. It is no guarantee."
            }
        }
    }
}

impl Method {
    pub const ALL: [Self; 14] = [
        Self::MinPlus,
        Self::MaxPlus,
        Self::Mapped,
        Self::Gx,
        Self::GxWindows,
        Self::GxCurves,
        Self::Aligned,
        Self::GxPrinted,
        Self::Fluid,
        Self::LineFluid,
        Self::SpTiming,
        Self::SpLiterature,
        Self::Rfc9320,
        Self::Rfc9320Corrected,
    ];

    /// Its id, its name, and its formula for a token bucket.
    fn words(self) -> [&'static str; 3] {
        match self {
            Self::MinPlus => ["min-plus", "Min-plus", "H(α, β) = σ/R + latency of β"],
            Self::MaxPlus => ["max-plus", "Max-plus", "V(g₁, g₂) = (σ − lᵐ)/R + g₂(0)"],
            Self::Mapped => ["mapped", "Mapped, Theorem 1", "V(α↓(v + lᵐ), β↑) = (σ − lᵐ)/R + latency of β"],
            Self::Gx => ["gx", "gˣ-server", "V(α↓, g) = (σ − lᵐ)/R + T + lᵐ/c"],
            Self::GxWindows => ["gx-windows", "gˣ, window by window", "the latest start behind σ − lᵐ, plus lᵐ/c"],
            Self::GxCurves => {
                ["gx-curves", "gˣ, whole curves", "V(α↓, g), with line shaping and the real curves of higher queues"]
            }
            Self::Aligned => {
                ["aligned", "Aligned schedule", "the latest departure, from when packets can come and gates are open"]
            }
            Self::LineFluid => {
                ["line-fluid", "Line shaping by ct alone", "H(α, β), as if a link brought no more than ct"]
            }
            Self::GxPrinted => ["gx-printed", "Theorem 6 as printed", "(σ − lᵐ)/R + (σᵤ + lᴸ)/(c − ρᵤ) + lᵐ/c"],
            Self::Fluid => ["fluid", "Fluid curve", "H(α, β*) = σ/R + T, ignoring packetization"],
            Self::SpTiming => ["sp-timing", "Timing analysis", "σ/R + T + (the port's largest packet)/c"],
            Self::SpLiterature => ["sp-literature", "Earlier SP bound", "σ/R + T + (the port's largest packet)/R"],
            Self::Rfc9320 => ["rfc9320", "RFC 9320 as published", "(σ − lᵐ)/R + the RFC's T − lᵐ/c"],
            Self::Rfc9320Corrected => ["rfc9320-corrected", "RFC 9320, corrected", "(σ − lᵐ)/R + the RFC's T + lᵐ/c"],
        }
    }

    pub fn id(self) -> &'static str {
        self.words()[0]
    }

    pub fn name(self) -> &'static str {
        self.words()[1]
    }

    /// Its name at a queue that may take turns with others.
    pub fn name_at(self, takes_turns: bool) -> &'static str {
        if self == Self::Fluid && takes_turns { "Fluid share" } else { self.name() }
    }

    pub fn formula(self) -> &'static str {
        self.words()[2]
    }

    pub fn from_id(id: &str) -> Result<Self, Error> {
        let found = Self::ALL.into_iter().find(|method| method.id() == id);
        found.ok_or_else(|| {
            Error::new(format!("there is no method \"{id}\"; {}", suggestion(id, Self::ALL.map(Self::id))))
        })
    }

    /// Whether its derivation holds for packets.
    pub fn is_sound(self) -> bool {
        let is_of_the_rfc = matches!(self, Self::Rfc9320 | Self::Rfc9320Corrected);
        !is_of_the_rfc && !matches!(self, Self::GxPrinted | Self::Fluid | Self::LineFluid | Self::SpLiterature)
    }

    /// Whether it takes the packet's own lᵐ/c off, where the others add it.
    fn subtracts_own_packet(self) -> bool {
        self == Self::Rfc9320
    }
}

/// One method's answer.
#[derive(Clone, Debug)]
pub struct Bound {
    pub method: Method,
    pub status: Status,
    pub gap: Gap,
}

/// A queue's service, with the sizes that turn starts into departures.
#[derive(Clone, Debug)]
pub struct Server {
    pub service: Service,
    /// c.
    pub link: Rate,
    pub sizes: Sizes,
    pub shaped: bool,
    pub can_be_cut: bool,
    /// The largest packet of any queue of the port.
    pub port_largest: Data,
    /// lᴸ.
    pub blocking: Data,
    /// σᵤ and ρᵤ of the unshaped queues above, if they are known.
    pub higher: Option<(Data, Rate)>,
    /// Where they can do better than R and T.
    pub curves: Option<Curves>,
    /// The bound from the flows' timetables.
    pub aligned: Option<Gap>,
    /// Whether the scenario says that clocks agree.
    pub has_clocks: bool,
}

impl Server {
    /// The GR form: g(v) = v/R + T − (1/R − 1/c)·l and x(v) = v/R, for packets no smaller than l.
    fn guaranteed_rate(&self, latency: &Time, smallest: &Data) -> GxServer {
        GxServer::guaranteed_rate(
            &self.service.rate,
            &(latency - smallest / &self.service.rate + smallest / &self.link),
        )
    }

    /// Corollary 3 for an unshaped queue, and Corollary 4 for a shaped or gated one.
    pub fn g_server(&self) -> Result<GServer, Refusal> {
        if self.shaped || !self.service.setting.has_fluid_curve() {
            self.service.server(&self.link).to_g_server(&self.sizes.largest)
        } else {
            self.guaranteed_rate(&self.service.latency, &self.sizes.smallest).to_g_server(&self.sizes.largest)
        }
    }

    /// β, which unlike the fluid β* holds for packets.
    pub fn service_curve(&self) -> Result<MinPlus, Refusal> {
        self.g_server()?.service_curve()
    }

    /// Whether `gx-curves` counts its arrivals in whole packets, and no link limits them.
    pub fn is_limited_only_by_whole_packets(&self) -> bool {
        self.curves.as_ref().is_some_and(|curves| curves.is_in_whole_packets && !curves.is_line_shaped)
    }

    /// The R that a method divides by.
    fn rate(&self, method: Method) -> &Rate {
        if method == Method::Fluid { self.service.fluid_rate() } else { &self.service.rate }
    }

    /// The latency that a method adds to σ/R or (σ − lᵐ)/R, as its terms. `None` if the method does not apply.
    fn latency(&self, method: Method) -> Option<(&Time, Option<(&Data, &Rate)>)> {
        let Service { latency, rate, setting, .. } = &self.service;
        let own = Some((&self.sizes.smallest, &self.link));
        Some(match method {
            Method::Gx => (latency, own),
            Method::GxPrinted => (self.service.printed_latency.as_ref()?, own),
            Method::Rfc9320 | Method::Rfc9320Corrected => (self.service.rfc_latency.as_ref()?, own),
            Method::Fluid => (self.service.fluid_latency()?, None),
            Method::SpTiming if *setting == Setting::Priority => (latency, Some((&self.port_largest, &self.link))),
            Method::SpLiterature if *setting == Setting::Priority => (latency, Some((&self.port_largest, rate))),
            _ => return None,
        })
    }

    /// Theorem 2 for a packet of which the arrival curve has counted at least `own`, and whose time on the wire is
    /// that of `own`. That is the smallest packet, or for an LRQ flow its largest.
    pub fn own_packet_pair(&self, method: Method, arrival: &MinPlus, own: &Data) -> Result<Option<Pair>, Refusal> {
        Ok(match (&self.service.windows, self.latency(method)) {
            (Some(windows), _) if method == Method::GxWindows => Some(Pair::MaxPlus(
                regularity_of(arrival, own)?,
                GServer::of_service_curve(windows)?.0.raised(&(own / &self.link)),
            )),
            (_, Some((latency, _))) => {
                let taken_off = if method.subtracts_own_packet() { (own / &self.link).times(2) } else { Time::ZERO };
                Some(Pair::MaxPlus(
                    arrival.lower_inverse()?.total()?,
                    self.guaranteed_rate(&(latency - taken_off), own).g,
                ))
            }
            _ => None,
        })
    }

    /// The curves whose distance is this method's bound. `None` unless it applies and goes by R and T.
    fn pair(&self, method: Method, traffic: &Traffic) -> Result<Option<Pair>, Refusal> {
        let arrival = &traffic.curve;
        let smallest = &self.sizes.smallest;
        Ok(match method {
            Method::GxCurves | Method::Aligned | Method::LineFluid => None,
            Method::MinPlus => Some(Pair::MinPlus(arrival.clone(), self.service_curve()?)),
            Method::MaxPlus => {
                let regularity = traffic.regularity.clone().map_or_else(|| regularity_of(arrival, smallest), Ok)?;
                Some(Pair::MaxPlus(regularity, self.g_server()?.0))
            }
            Method::Mapped => Some(Pair::MaxPlus(
                regularity_of(arrival, smallest)?,
                GServer::of_service_curve(&self.service_curve()?)?.0,
            )),
            Method::Gx | Method::GxWindows | Method::GxPrinted | Method::Rfc9320 | Method::Rfc9320Corrected => {
                self.own_packet_pair(method, arrival, smallest)?
            }
            Method::Fluid | Method::SpTiming | Method::SpLiterature => self.latency(method).map(|(latency, packet)| {
                let latency = latency + packet.map(|(size, rate)| size / rate).unwrap_or_default();
                Pair::MinPlus(arrival.clone(), MinPlus::rate_latency(self.rate(method), &latency))
            }),
        })
    }

    /// This method's bound. Traffic with too many steps to work through counts as its token bucket.
    pub fn gap(&self, method: Method, arrivals: &Arrivals) -> Result<Option<Gap>, Refusal> {
        let solve = |traffic: &Traffic| self.pair(method, traffic)?.map(Pair::gap).transpose();
        match (method, &self.curves) {
            (Method::Aligned, _) => Ok(self.aligned.clone()),
            (Method::GxCurves, Some(curves)) => Ok(curves.gap.clone()),
            (Method::LineFluid, Some(curves)) => curves.as_fluid(arrivals).map(Pair::gap).transpose(),
            _ => match solve(&arrivals.traffic) {
                Err(Refusal::TooManyPieces) => {
                    Ok(solve(&arrivals.traffic.envelope())?.map(|gap| Gap { exact: false, ..gap }))
                }
                other => other,
            },
        }
    }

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
