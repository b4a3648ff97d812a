//! Statements about a trace, and whether they hold on it. To hold on one trace proves nothing about the next.

mod backlog;
mod catalogue;
mod check;
mod scan;
#[cfg(test)]
mod tests;
mod verdict;

use std::fmt;

use serde::{Deserialize, Serialize};

pub use self::backlog::peak_backlog;
pub use self::catalogue::{all, around};
pub use self::scan::Subject;
pub use self::verdict::{Excess, Verdict};
use crate::Error;
use crate::bound::{GServer, GxServer, Method};
use crate::calculus::curve::MaxPlus;
use crate::error::suggestion;
use crate::model::id::{PortId, QueueId, Rank};
use crate::model::scenario::{Field, out_of_range};
use crate::numbers::exact::Exact;
use crate::numbers::quantity::{Data, Quantity, Rate, Time};

/// What is claimed. Sizes are wire bits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Model {
    /// The flows keep their contracts.
    Contract,
    /// A* ≥ A ⊗ R(t − T)⁺.
    Service { rate: Rate, latency: Time },
    /// d(n) ≤ max over m ≤ n of a(m) + L(m, n)/R, + T + l(n)·`own_per_bit`.
    Promise { rate: Rate, latency: Time, own_per_bit: Time },
    /// The arrivals or the departures that it counts have the arrival curve σ + ρt.
    Bucket { burst: Data, rate: Rate },
    /// A port's departures are g-regular with g(v) = v/r.
    Spacing { rate: Rate },
    /// No packet takes longer.
    Delay(Time),
    /// A − A* is never more.
    Backlog(Data),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ClaimId {
    Contract,
    FluidService,
    Service,
    GServer,
    GxServer,
    Delay(Method),
    FluidBacklog,
    Backlog,
    FluidOutput,
    Output,
    FluidConcatenation,
    Concatenation,
    LinkFluidArrival,
    LinkArrival { has_cuts: bool },
    LinkRegular,
    Own,
}

impl ClaimId {
    /// From its name. That does not say whether the link has cuts, so compare by [`Self::is_named_as`].
    pub fn from_id(id: &str) -> Option<Self> {
        let of_queue = [Self::Contract, Self::FluidService, Self::Service, Self::GServer, Self::GxServer, Self::Own];
        let of_link = [Self::LinkFluidArrival, Self::LinkArrival { has_cuts: false }, Self::LinkRegular];
        let of_fluid = [Self::FluidBacklog, Self::FluidOutput, Self::FluidConcatenation];
        let corrected = [Self::Backlog, Self::Output, Self::Concatenation];
        let plain = of_queue.into_iter().chain(of_link).chain(of_fluid).chain(corrected);
        plain.chain(Method::ALL.map(Self::Delay)).find(|claim| claim.to_string() == id)
    }

    /// Whether this one takes data for a fluid, and the other is the same result for packets.
    fn is_corrected_by(self, other: Self) -> bool {
        matches!(
            (self, other),
            (Self::FluidService, Self::Service)
                | (Self::FluidBacklog, Self::Backlog)
                | (Self::FluidOutput, Self::Output)
                | (Self::FluidConcatenation, Self::Concatenation)
                | (Self::LinkFluidArrival, Self::LinkArrival { .. })
        )
    }

    pub fn is_named_as(self, other: Self) -> bool {
        self.to_string() == other.to_string()
    }
}

/// Its name in commands, lessons and JSON.
impl fmt::Display for ClaimId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Contract => "contract",
            Self::FluidService => "fluid-service",
            Self::Service => "service",
            Self::GServer => "g-server",
            Self::GxServer => "gx-server",
            Self::Delay(method) => return write!(formatter, "delay:{}", method.id()),
            Self::FluidBacklog => "fluid-backlog",
            Self::Backlog => "backlog",
            Self::FluidOutput => "fluid-output",
            Self::Output => "output",
            Self::FluidConcatenation => "fluid-concatenation",
            Self::Concatenation => "concatenation",
            Self::LinkFluidArrival => "link-fluid-arrival",
            Self::LinkArrival { .. } => "link-arrival",
            Self::LinkRegular => "link-regular",
            Self::Own => "own",
        })
    }
}

/// Where a claim's packets are counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Counted {
    Arriving,
    /// It is about the output.
    Departing,
    /// As they arrive at this earlier queue, which has the same packets.
    Upstream(QueueId),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Claim {
    pub id: ClaimId,
    pub port: PortId,
    /// `None` for a claim about the port's output.
    pub queue: Option<Rank>,
    pub counted: Counted,
    pub model: Model,
    /// What holds for packets, if it takes data for a fluid.
    pub corrected: Option<Model>,
    /// As the user stated it, if it is their own.
    pub stated: Option<OwnClaim>,
    /// Whether a fluid in it stands for the fair share of a round robin.
    pub takes_turns: bool,
}

/// A claim that a user states about a queue.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum OwnClaim {
    RateLatency {
        rate: Rate,
        latency: Time,
    },
    TokenBucket {
        burst: Data,
        rate: Rate,
    },
    /// A Guaranteed Rate server.
    Gr {
        rate: Rate,
        error: Time,
    },
    /// Packets leave no later than from an LRQ shaper, and then a fixed latency.
    LrqShaper {
        rate: Rate,
        latency: Time,
    },
}

impl Claim {
    fn new(id: ClaimId, port: PortId, queue: Option<Rank>, model: Model) -> Self {
        let is_of_output = queue.is_none() || matches!(id, ClaimId::FluidOutput | ClaimId::Output);
        let counted = if is_of_output { Counted::Departing } else { Counted::Arriving };
        Self { id, port, queue, counted, model, corrected: None, stated: None, takes_turns: false }
    }
}

impl Model {
    /// The promise of a gˣ-server whose g and x are straight lines.
    fn promise(server: &GxServer) -> Option<Self> {
        let rate = Rate::new(Exact::ONE / server.g.slope());
        Some(Self::Promise {
            rate,
            latency: server.g.at(&Data::ZERO).ok()?,
            own_per_bit: Time::new(server.x.slope().clone()),
        })
    }

    fn of_g_server(server: &GServer) -> Option<Self> {
        Self::promise(&server.with_own_term(MaxPlus::zero(), &Data::ZERO).ok()?)
    }
}

impl std::str::FromStr for OwnClaim {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        ron::from_str(text).map_err(|error| Error::new(error.code.to_string()))
    }
}

impl OwnClaim {
    pub fn rate(&self) -> &Rate {
        let (Self::RateLatency { rate, .. }
        | Self::TokenBucket { rate, .. }
        | Self::Gr { rate, .. }
        | Self::LrqShaper { rate, .. }) = self;
        rate
    }

    /// Its second number, in base units: the latency, or the burst of a token bucket.
    pub fn offset(&self) -> (Field, &Exact) {
        match self {
            Self::TokenBucket { burst, .. } => (Field::Burst, burst.exact()),
            Self::RateLatency { latency, .. } | Self::LrqShaper { latency, .. } | Self::Gr { error: latency, .. } => {
                (Field::Latency, latency.exact())
            }
        }
    }

    /// The same kind of claim with other numbers.
    pub fn with(&self, rate: Rate, offset: Exact) -> Self {
        match self {
            Self::RateLatency { .. } => Self::RateLatency { rate, latency: Time::new(offset) },
            Self::TokenBucket { .. } => Self::TokenBucket { burst: Data::new(offset), rate },
            Self::Gr { .. } => Self::Gr { rate, error: Time::new(offset) },
            Self::LrqShaper { .. } => Self::LrqShaper { rate, latency: Time::new(offset) },
        }
    }

    /// With the least latency, or burst, that would have held, given this claim's verdict.
    pub fn tightened(&self, verdict: &Verdict) -> Self {
        let Some(excess) = &verdict.most_excess else { return self.clone() };
        let (field, offset) = self.offset();
        let more = if field == Field::Burst { (self.rate() * excess).exact().clone() } else { excess.exact().clone() };
        let least = offset + more;
        self.with(self.rate().clone(), if matches!(self, Self::Gr { .. }) { least } else { least.max(Exact::ZERO) })
    }

    /// The claim about a queue, if its numbers make sense. Only a GR server's error term may be negative.
    pub fn about(&self, id: QueueId) -> Result<Claim, Error> {
        let (field, offset) = self.offset();
        let magnitude = if matches!(self, Self::Gr { .. }) && *offset < Exact::ZERO { -offset } else { offset.clone() };
        for (field, value) in [(Field::Rate, self.rate().exact()), (field, &magnitude)] {
            if let Some(message) = out_of_range(field, value) {
                return Err(Error::new(format!("the claim's {} {message}", field.key())));
            }
        }
        let model = match self.clone() {
            Self::RateLatency { rate, latency } => Some(Model::Service { rate, latency }),
            Self::TokenBucket { burst, rate } => Some(Model::Bucket { burst, rate }),
            Self::Gr { rate, error } => Model::promise(&GxServer::guaranteed_rate(&rate, &error)),
            Self::LrqShaper { rate, latency } => {
                Model::of_g_server(&GServer(GServer::lrq_shaper(&rate).0.raised(&latency)))
            }
        };
        let model = model.ok_or_else(|| Error::new("the claim cannot be evaluated"))?;
        Ok(Claim { stated: Some(self.clone()), ..Claim::new(ClaimId::Own, id.port, Some(id.rank), model) })
    }
}

/// The claim with this name.
pub fn find<'a>(claims: &'a [Claim], name: &str) -> Result<&'a Claim, Error> {
    claims.iter().find(|claim| claim.id.to_string() == name).ok_or_else(|| {
        let hint = suggestion(name, claims.iter().map(|claim| claim.id.to_string()));
        Error::new(format!("there is no claim \"{name}\" for this queue; {hint}"))
    })
}
