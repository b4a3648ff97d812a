//! Curves of data against time, and the operators of network calculus.

use lastbit_engine::calculus::algebra::{Effort, Function, Refusal, Sliding};
use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::{Data, Quantity, Rate, Time};
use lastbit_engine::support::progress::Progress;
use lastbit_engine::{Error, ErrorKind};

/// An exact piecewise-linear function from t ≥ 0 to data. It may jump, repeat for ever, and be infinite.
/// Two curves are equal if they have the same value at every t.
///
/// A constructor fails with [`ErrorKind::Invalid`] for a negative number. An operator fails with
/// [`ErrorKind::TooLarge`] if its curves repeat only after very many pieces.
///
/// ```
/// use lastbit::{Curve, Data, Rate, Time};
///
/// let arrival = Curve::token_bucket(&Data::bytes(1500), &Rate::megabits_per_second(10))?;
/// let service = Curve::rate_latency(&Rate::megabits_per_second(100), &Time::microseconds(30))?;
/// assert_eq!(arrival.horizontal_distance(&service)?, Some(Time::microseconds(150)));
/// # Ok::<(), lastbit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Curve(pub(super) Function);

fn size<'a>(name: &str, value: &'a impl Quantity) -> Result<&'a Exact, Error> {
    if *value.exact() < Exact::ZERO {
        return Err(Error::new(format!("the {name} must not be negative, but it is {value}")));
    }
    Ok(value.exact())
}

fn worked<T>(operator: impl FnOnce(&mut Effort) -> Result<T, Refusal>) -> Result<T, Error> {
    operator(&mut Effort::full(&Progress::default())).map_err(|refusal| {
        let kind = if refusal == Refusal::InfinitiesCancel { ErrorKind::Invalid } else { ErrorKind::TooLarge };
        Error::new(refusal.to_string()).of_kind(kind)
    })
}

impl Curve {
    /// σ + ρt for t > 0, and 0 at 0.
    pub fn token_bucket(burst: &Data, rate: &Rate) -> Result<Self, Error> {
        Ok(Self(Function::bucket(size("burst", burst)?, size("rate", rate)?)))
    }

    /// R(t − T)⁺.
    pub fn rate_latency(rate: &Rate, latency: &Time) -> Result<Self, Error> {
        Ok(Self(Function::rate_latency(size("rate", rate)?, size("latency", latency)?)))
    }

    /// h⌈t/p⌉. The period must be more than zero.
    pub fn staircase(step: &Data, period: &Time) -> Result<Self, Error> {
        let step = size("step", step)?;
        let period = size("period", period)?;
        if period.is_zero() {
            return Err(Error::new("the period must be more than zero"));
        }
        worked(|effort| Function::stair(step, period, effort)).map(Self)
    }

    /// 0 up to and at this time, and then infinite.
    pub fn delay(delay: &Time) -> Result<Self, Error> {
        Ok(Self(Function::delay(size("delay", delay)?)))
    }

    /// f(t), or `None` where that is infinite. The time must not be negative.
    pub fn at(&self, time: &Time) -> Result<Option<Data>, Error> {
        Ok(self.0.at(size("time", time)?).finite().cloned().map(Data::new))
    }

    /// f + g.
    pub fn plus(&self, other: &Self) -> Result<Self, Error> {
        worked(|effort| self.0.plus(&other.0, effort)).map(Self)
    }

    /// The lesser of the two at each t.
    pub fn minimum(&self, other: &Self) -> Result<Self, Error> {
        worked(|effort| self.0.minimum(&other.0, effort)).map(Self)
    }

    /// The greater of the two at each t.
    pub fn maximum(&self, other: &Self) -> Result<Self, Error> {
        worked(|effort| self.0.maximum(&other.0, effort)).map(Self)
    }

    /// f ⊗ g: the infimum of f(s) + g(t − s). Two servers in a row promise this.
    pub fn convolution(&self, other: &Self) -> Result<Self, Error> {
        worked(|effort| Sliding::Convolution.apply(&self.0, &other.0, effort)).map(Self)
    }

    /// f ⊘ g: the supremum of f(t + u) − g(u). It limits the output of arrivals f from a server g.
    pub fn deconvolution(&self, other: &Self) -> Result<Self, Error> {
        worked(|effort| Sliding::Deconvolution.apply(&self.0, &other.0, effort)).map(Self)
    }

    /// The running maximum of (f − g)⁺: what a strict service f has left after the traffic g.
    pub fn leftover(&self, other: &Self) -> Result<Self, Error> {
        worked(|effort| self.0.leftover(&other.0, effort)).map(Self)
    }

    /// The delay bound of these arrivals at that service, or `None` if it is infinite.
    pub fn horizontal_distance(&self, service: &Self) -> Result<Option<Time>, Error> {
        let distance = worked(|effort| self.0.horizontal_distance(&service.0, effort))?;
        Ok(distance.value.finite().cloned().map(Time::new))
    }

    /// The backlog bound of these arrivals at that service, or `None` if it is infinite.
    pub fn vertical_distance(&self, service: &Self) -> Result<Option<Data>, Error> {
        let distance = worked(|effort| self.0.vertical_distance(&service.0, effort))?;
        Ok(distance.value.finite().cloned().map(Data::new))
    }
}
