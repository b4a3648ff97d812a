//! A service from the loads alone, which every queue of a stable port without gates has.
//! `docs/proofs/load.md` derives it.

use crate::bound::delay::queue::QueueBounds;
use crate::bound::port::competitor::CompetingQueue;
use crate::bound::port::context::{Load, QueueContext};
use crate::bound::port::preemption_cost::ChargedTo;
use crate::bound::traffic::Sizes;
use crate::bound::traffic::arrivals::{Amount, Arrivals};
use crate::model::id::QueueId;
use crate::numbers::exact::{Exact, Rounding};
use crate::numbers::quantity::{Data, Quantity, Rate, Time};

/// The queue itself or one above it, and what limits the part of the link that it takes.
struct User<'a> {
    competitor: &'a CompetingQueue<'a>,
    limit: Limit<'a>,
}

enum Limit<'a> {
    Contract(&'a Arrivals, Age),
    /// A shaper that may never catch up with its traffic.
    Slope(&'a Rate),
}

/// A: how long a queue's oldest packet has been there at a quiet instant.
#[derive(Default)]
struct Age {
    known: Time,
    /// ρ° and c − ρᶠ, if some of its freezers have no bound yet. Their backlog makes it older.
    open: Option<[Rate; 2]>,
}

/// The users of the link, with the cuts charged in one way.
struct Account<'a> {
    context: &'a QueueContext<'a>,
    users: &'a [User<'a>],
    charged_to: ChargedTo,
}

/// S₀, for traffic that keeps its contracts. `None` if the loads leave it nothing, or if a gate or a hold ever
/// stops it or a higher queue.
pub fn left_by_load(context: &QueueContext<'_>, arrivals: &Arrivals) -> Option<Amount> {
    let mut queues = context.higher.iter().map(|competitor| competitor.queue).chain([context.queue]);
    if context.port.release.is_some() || queues.any(|queue| queue.gate.is_some()) {
        return None;
    }
    let mut own_bounds = QueueBounds::unserved(context.id, Ok(arrivals.clone()));
    own_bounds.keeps_within_limits = context.clamp.is_none();
    let own = CompetingQueue::of(context.network, [context.id; 2], context.sizes, &own_bounds);
    let mut users = vec![User { competitor: &own, limit: by_contract(context, &own, &own)? }];
    for competitor in &context.higher {
        let by_slope = competitor.slope.as_ref().map(Limit::Slope);
        users.push(User { competitor, limit: by_contract(context, competitor, &own).or(by_slope)? });
    }
    let charges: &[ChargedTo] =
        if context.meets_cuts() { &[ChargedTo::ExpressPacket, ChargedTo::CutPacket] } else { &[ChargedTo::Nobody] };
    let left = |&charged_to: &ChargedTo| Account { context, users: &users, charged_to }.left_for(arrivals);
    charges.iter().filter_map(left).reduce(|most, next| most.maximum(&next))
}

/// `None` for best effort, and for a shaper that may not earn what its traffic needs. `own` is the queue itself.
fn by_contract<'s>(
    context: &QueueContext<'_>,
    user: &CompetingQueue<'s>,
    own: &CompetingQueue<'_>,
) -> Option<Limit<'s>> {
    let age = match (&user.queue.idle_slope, user.bounds.delay()) {
        (None, _) => Age::default(),
        (Some(_), Some(delay)) => Age { known: delay.clone(), open: None },
        (Some(_), None) if user.may_be_clamped() => return None,
        (Some(slope), None) => age_by_earnings(context, user, slope, own)?,
    };
    Some(Limit::Contract(user.arrivals()?, age))
}

fn age_by_earnings(
    context: &QueueContext<'_>,
    shaper: &CompetingQueue<'_>,
    slope: &Rate,
    own: &CompetingQueue<'_>,
) -> Option<Age> {
    let mut bounded = Load::default();
    let mut open = Load::default();
    for freezer in context.competitors().chain([own]).filter(|other| context.network.freezes(other.id, shaper.id)) {
        let arriving = Load::of(freezer.bounds.traffic()?);
        match freezer.bounds.delay() {
            Some(delay) => bounded = bounded.plus(&arriving.delayed_by(delay)),
            None if context.network.order(freezer.id, context.id).is_le() => open = open.plus(&arriving),
            // A lower queue may have any backlog at a quiet instant.
            None => return None,
        }
    }
    let traffic = shaper.bounds.traffic()?;
    let freezing = bounded.plus(&open);
    let share = slope.over(context.link());
    let unfrozen = context.link() - freezing.rate;
    let earning = Some(unfrozen.times(share.clone())).filter(|earning| traffic.rate <= *earning)?;
    Some(Age {
        known: (&traffic.burst + freezing.burst.times(share)) / earning,
        open: (!open.rate.is_zero()).then_some([open.rate, unfrozen]),
    })
}

impl Account<'_> {
    /// The cost per bit of each of a queue's flows.
    fn preemption_cost(&self, competitor: &CompetingQueue<'_>) -> impl Iterator<Item = Exact> {
        let QueueContext { network, port, .. } = self.context;
        let charged_to = self.charged_to;
        let queue = network.queue(competitor.id);
        network.flows_in(competitor.id).map(move |flow| {
            charged_to.cost_per_bit(port, queue, &Sizes::of_flow(&network.flows[flow], &port.overhead))
        })
    }

    fn highest_cost_per_bit(&self, competitor: &CompetingQueue<'_>) -> Exact {
        self.preemption_cost(competitor).fold(Exact::ONE, Ord::max)
    }

    /// J′/c, over those of the shapers that count by their slopes which the filter takes.
    fn share_of_slopes(&self, counts: impl Fn(QueueId) -> bool) -> Exact {
        let with_cut_costs = |user: &User<'_>| match user.limit {
            Limit::Slope(slope) if counts(user.competitor.id) => {
                slope.times(self.highest_cost_per_bit(user.competitor))
            }
            _ => Rate::ZERO,
        };
        self.users.iter().map(with_cut_costs).sum::<Rate>().over(self.context.link())
    }

    /// J′ᵢ/c: what each bit of a queue keeps those shapers from sending.
    fn rebate(&self, sender: QueueId) -> Exact {
        self.share_of_slopes(|shaper| self.context.network.freezes(sender, shaper))
    }

    /// σ′ and ρ′: a queue's token bucket, with each flow at its own cost per bit.
    fn with_cut_costs(&self, competitor: &CompetingQueue<'_>, arrivals: &Arrivals) -> Load {
        let rebate = self.rebate(competitor.id);
        let mut sum = Load::default();
        for (cost_per_bit, member) in self.preemption_cost(competitor).zip(&arrivals.members) {
            sum = sum.plus(&Load::of(&member.traffic).times(&(cost_per_bit - &rebate)));
        }
        sum
    }

    /// K′ and Σρ′.
    fn demand(&self) -> Load {
        let costliest_packet =
            |competitor: &CompetingQueue<'_>| competitor.sizes.largest.times(self.highest_cost_per_bit(competitor));
        let of_user = |User { competitor, limit }: &User<'_>| match limit {
            Limit::Contract(arrivals, age) => self.with_cut_costs(competitor, arrivals).delayed_by(&age.known),
            Limit::Slope(_) => Load { burst: costliest_packet(competitor), rate: Rate::ZERO },
        };
        let blocking = self.context.lower.iter().map(costliest_packet).max().unwrap_or_default();
        let lower = Load { burst: blocking, rate: Rate::ZERO };
        self.users.iter().fold(lower, |sum, user| sum.plus(&of_user(user)))
    }

    /// γ: the share of one busy stretch's backlog that frozen shapers can carry into another. It takes δ and λ.
    fn feedback(&self, spare: &Rate, unreserved: &Exact) -> Option<Exact> {
        let mut sum = Exact::ZERO;
        for User { competitor, limit } in self.users {
            let Limit::Contract(arrivals, Age { open: Some([open, unfrozen]), .. }) = limit else { continue };
            if *spare < Rate::ZERO {
                return None;
            }
            let piled_up = open.over(&(spare + open.times(unreserved.clone())));
            sum += piled_up * self.with_cut_costs(competitor, arrivals).rate.over(unfrozen);
        }
        Some(sum).filter(|sum| *sum < Exact::ONE)
    }

    /// S₀, given the queue's own arrivals.
    fn left_for(&self, own: &Arrivals) -> Option<Amount> {
        let unreserved = Some(Exact::ONE - self.share_of_slopes(|_| true)).filter(|share| *share > Exact::ZERO)?;
        let demand = self.demand();
        let spare = self.context.link().times(unreserved.clone()) - demand.rate;
        // M, and 1/θ.
        let lead = demand.burst.times(Exact::ONE / (Exact::ONE - self.feedback(&spare, &unreserved)?));
        let gain = Exact::ONE / (Exact::ONE - self.rebate(self.context.id));
        let rate = &own.traffic.rate + spare.times(gain.clone());
        // In whole bits, to keep the fractions short.
        let lag = Rounding::Up.to_places((lead.times(gain) - &own.traffic.burst).exact(), 0);
        (rate > Rate::ZERO).then(|| Amount::affine(&Data::ZERO, rate.exact()).lowered_by(&Data::new(lag)))
    }
}
