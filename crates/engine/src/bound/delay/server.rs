//! Turns a queue's traffic and service into a delay bound, by each method.

use serde::{Deserialize, Serialize};

use super::curves::Curves;
use super::method::Method;
use super::service::{Service, Setting};
use crate::bound::model::{GServer, Gap, GxServer, Pair, regularity_of};
use crate::bound::traffic::arrivals::Arrivals;
use crate::bound::traffic::{Sizes, Traffic};
use crate::calculus::curve::{MinPlus, Refusal};
use crate::numbers::quantity::{Data, Rate, Time};

/// A queue's service, with the sizes that turn starts into departures.
#[derive(Clone, Debug, Serialize, Deserialize)]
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
    pub(super) fn rate(&self, method: Method) -> &Rate {
        if method == Method::Fluid { self.service.fluid_rate() } else { &self.service.rate }
    }

    /// The latency that a method adds to σ/R or (σ − lᵐ)/R, as its terms. `None` if the method does not apply.
    pub(super) fn latency(&self, method: Method) -> Option<(&Time, Option<(&Data, &Rate)>)> {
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
}
