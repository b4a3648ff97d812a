//! The commands that write figures.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use clap::builder::TypedValueParser;
use lastbit_engine::Error;
use lastbit_engine::bound::Method;
use lastbit_engine::calculator::Calculation;
use lastbit_engine::error::suggestion;
use lastbit_engine::model::id::QueueId;
use lastbit_engine::model::scenario::{Field, Scenario, SweepPlan, SweepRange, out_of_range};
use lastbit_engine::numbers::quantity::{Quantity, Rate, Time};
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim::{ClaimId, OwnClaim};
use lastbit_engine::study::sweep::SweepRequest;
use lastbit_engine::study::worst_case::Sources;
use lastbit_engine::support::progress::Progress;
use lastbit_figures::lesson::Step;
use lastbit_figures::plot::{Plot, PlotInputs, PlotRequest, PlotResults, View};

use super::animate::Animate;
use super::output::Output;
use crate::cli::subject::Subject;
use crate::cli::terminal::watched;
use crate::cli::traffic::Traffic;
use crate::cli::values::one_of;
use crate::cli::{scenario_file, traffic};
use crate::lessons;

fn plots() -> impl TypedValueParser<Value = Plot> {
    one_of(Plot::ALL.map(|plot| (plot, plot.id(), plot.description())).into())
}

#[derive(Args)]
pub(in crate::cli) struct ExportArguments {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    traffic: Traffic,
    /// The kind of figure, or several over time to stack, as in claim,credit; not for a .xml file
    #[arg(long, value_name = "KIND", value_delimiter = ',', value_parser = plots())]
    plot: Vec<Plot>,
    /// The method whose curves to draw, by its id [default: the least proven bound]
    #[arg(long, value_name = "ID")]
    method: Option<String>,
    /// The claim to draw, by its id in `lastbit check` [default: fluid-service, if the queue has it]
    #[arg(long, value_name = "ID")]
    claim: Option<String>,
    /// A claim of your own to draw, as for `lastbit check`
    #[arg(long, value_name = "CLAIM", conflicts_with = "claim")]
    own: Option<OwnClaim>,

    /// Draws this scenario as a ghost, to compare with
    #[arg(long, value_name = "SCENARIO")]
    pin: Option<PathBuf>,
    /// The flow whose packets a fit measures [default: the queue's first with listed packets], whose path a map shows, whose bound is swept or tried, or that --traffic worst delays
    #[arg(long, value_name = "NAME")]
    flow: Option<String>,
    /// The rate of a fit's token bucket [default: that of the flow's contract]
    #[arg(long)]
    rate: Option<Rate>,
    /// Selects a packet, as in --packet audio#2
    #[arg(long, value_name = "FLOW#NUMBER")]
    packet: Option<String>,
    /// The instant that --plot port shows [default: just after the selected or the slowest packet has arrived]
    #[arg(long, value_name = "TIME")]
    at: Option<Time>,
    /// Takes SCENARIO as a lesson, and draws this step of it: its number from 1, or its title
    #[arg(long, value_name = "STEP")]
    step: Option<String>,
    #[command(flatten)]
    animate: Animate,
    #[command(flatten)]
    output: Output,
}

#[derive(Args)]
#[command(after_help = "Parameters:\n  \
    port.PORT.{rate,overhead,latency,min_latency,hold_advance,gate_offset}\n  \
    queue.[PORT.]QUEUE.{idle_slope,quantum}\n  \
    gate.PORT.NUMBER.duration\n  \
    flow.FLOW.{burst,rate,period,packets,jitter,phase,max_packet,min_packet,start,seed,deadline}\n  \
    packet.FLOW.NUMBER.{time,size}\n  \
    duration, clock_error\n\
    Any ending that only one parameter has will do, such as audio.burst. A queue without its PORT is that class at all ports. A wrong name lists the scenario's own.")]
pub(in crate::cli) struct SweepArguments {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    traffic: Traffic,
    /// This flow's end-to-end bound, in place of a queue's bounds
    #[arg(long, value_name = "NAME")]
    flow: Option<String>,
    /// The parameter to vary [default: the scenario's own sweep]
    #[arg(long, value_name = "PARAMETER", requires_all = ["from", "to"])]
    vary: Option<String>,
    /// Its first value
    #[arg(long, value_name = "X", requires = "vary")]
    from: Option<String>,
    /// Its last value
    #[arg(long, value_name = "Y", requires = "vary")]
    to: Option<String>,
    /// A second parameter, for a heat map
    #[arg(long, value_name = "PARAMETER", requires_all = ["vary", "against_from", "against_to"])]
    against: Option<String>,
    /// Its first value
    #[arg(long, value_name = "X", requires = "against")]
    against_from: Option<String>,
    /// Its last value
    #[arg(long, value_name = "Y", requires = "against")]
    against_to: Option<String>,
    /// The bound that a heat map shows [default: the least proven]
    #[arg(long, value_name = "ID", requires = "against")]
    method: Option<String>,
    /// A bound to subtract from it
    #[arg(long, value_name = "ID", requires = "against")]
    minus: Option<String>,
    /// Intervals along each axis [default: 100, or 40 for a heat map, and fewer on a large network]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1000))]
    steps: Option<u16>,
    #[command(flatten)]
    output: Output,
}

fn own_sweep(scenario: &Scenario) -> Result<&SweepPlan, Error> {
    scenario
        .sweep
        .as_ref()
        .ok_or_else(|| Error::new("the scenario states no sweep; use `lastbit sweep` with --vary, --from and --to"))
}

fn sweep_request(scenario: &Scenario, subject: &Subject, plan: &SweepPlan) -> Result<SweepRequest, Error> {
    let sweep_request = SweepRequest::of(scenario, QueueId::default(), plan)?;
    Ok(SweepRequest { queue: subject.names.queue_in(scenario, &sweep_request.parameters())?, ..sweep_request })
}

fn lesson_step(lesson: &Path, name: &str) -> Result<Step, Error> {
    let mut lesson = lessons::open(lesson)?;
    let index = lessons::find_step(&lesson, name).map_err(|error| error.within("--step"))?;
    Ok(lesson.steps.swap_remove(index))
}

fn gathered(request: &PlotRequest, analysis: Arc<Analysis>, known: PlotResults) -> Result<PlotInputs, Error> {
    let label = match request.plot {
        Plot::Sweep => "Sweeping",
        Plot::Fit => "Measuring",
        Plot::Sensitivity => "Trying",
        _ if request.aim.is_some() => "Searching",
        _ => "Simulating",
    };
    watched(label, |progress| request.gather(analysis, known, progress))
}

impl ExportArguments {
    fn request(&self, analysis: &Analysis, queue: QueueId, step: Option<&Step>) -> Result<PlotRequest, Error> {
        let scenario = &analysis.scenario;
        let sources =
            step.map(|step| step.sources).filter(|own| *own == Sources::Worst).unwrap_or(self.traffic.sources);
        let aim = Some(traffic::aim(scenario, queue, self.flow.as_deref())?).filter(|_| sources == Sources::Worst);
        // The plots are about the first queue of a flow that is delayed, unless another is named.
        let queue = aim.filter(|_| !self.subject.names.are_given()).map_or(queue, |aim| aim.queue);
        let plot = self.plot.first().copied().or(step.map(|step| step.show[0])).unwrap_or(Plot::Curves);
        let flow = self.flow.as_deref().map(|name| scenario.find_flow(name)).transpose()?;
        let below = if self.plot.len() > 1 { self.plot[1..].to_vec() } else { scenario.finish(queue, plot).below };
        plot.check_stack(&below)?;
        if plot == Plot::Sweep {
            return Ok(PlotRequest::of_sweep(SweepRequest {
                sources,
                flow,
                ..sweep_request(scenario, &self.subject, own_sweep(scenario)?)?
            }));
        }
        let method = self.method.as_deref().map(Method::from_id).transpose()?.or(step.and_then(|step| step.method));
        let bounds = analysis.bounds.queue(queue);
        if let Some(method) = method.filter(|&method| bounds.guarantee.is_ok() && bounds.method(method).is_none()) {
            let choices = suggestion("", bounds.methods().iter().map(|bound| bound.method.id()));
            return Err(Error::new(format!("the method {} does not apply to this queue; {choices}", method.id())));
        }
        let selected = self.packet.as_deref().map(|name| scenario.find_packet(name)).transpose();
        let selected = selected.map_err(|error| error.within("--packet"))?;
        let stated = self.own.as_ref().map(|_| ClaimId::Own).or(step.map(|step| step.claim));
        Ok(PlotRequest {
            aim,
            method,
            claim: self.claim.clone().or(stated.map(|id| id.to_string())),
            own_claim: self.own.clone().or(step.and_then(|step| step.own_claim.clone())),
            selected: selected.or(step.and_then(|step| step.packet)),
            ghost: self.pin.as_deref().map(scenario_file::open).transpose()?.map(traffic::analysis).transpose()?,
            flow,
            below,
            rate: self.rate.clone(),
            ..PlotRequest::new(plot, queue)
        })
    }
}

pub(super) fn export_plot(arguments: &ExportArguments) -> Result<(), Error> {
    let ExportArguments { subject, output, .. } = arguments;
    match (output.is_xml(), !arguments.plot.is_empty() || arguments.step.is_some()) {
        (true, false) => return output.write_wopanet(&subject.open()?.0),
        (true, true) => return Err(Error::new("a .xml file gets the whole network, so it takes no --plot or --step")),
        (false, false) => {
            return Err(Error::new("say which figure to write with --plot <KIND>; --help lists the kinds"));
        }
        (false, true) => {}
    }
    let style = output.style()?;
    let step = arguments.step.as_ref().map(|name| lesson_step(&subject.source.scenario, name)).transpose()?;
    let scenario = match &step {
        Some(step) => subject.source.changes.applied_to(step.scenario.clone())?,
        None => subject.source.open()?,
    };
    let animated = arguments.animate.parameter(&scenario, arguments.plot == [Plot::Calculator]);
    let queue = match &step {
        Some(step) if !subject.names.are_given() => step.queue,
        _ => subject.names.queue_in(&scenario, animated.as_slice())?,
    };
    if let Some(message) = arguments.rate.as_ref().and_then(|rate| out_of_range(Field::Rate, rate.exact())) {
        return Err(Error::new(message).within("--rate"));
    }
    let analysis = traffic::analysis(scenario)?;
    let request = arguments.request(&analysis, queue, step.as_ref())?;
    let calculated = |progress: &Progress| Arc::new(Calculation::of_scenario(&analysis, request.queue, progress));
    let calculation = (request.plot == Plot::Calculator).then(|| watched("Calculating", calculated));
    let animation = arguments.animate.animation(&analysis.scenario, calculation.as_deref())?;
    animation.iter().try_for_each(|animation| animation.check(style))?;
    let inputs = gathered(&request, analysis, PlotResults { calculation, ..PlotResults::default() })?;
    if let Some(name) = arguments.packet.as_ref().filter(|_| inputs.scene().selected.is_none()) {
        return Err(Error::new(format!("--packet: {name} is not in this figure's run at this port")));
    }
    if arguments.at.as_ref().is_some_and(|time| request.plot != Plot::Port || *time < Time::ZERO) {
        return Err(Error::new("--at takes a time from 0 on, and is for --plot port"));
    }
    let view = step.map(|step| step.view(request.plot, true)).unwrap_or_default();
    let view = View { cursor: arguments.at.clone().or(view.cursor), ..view };
    output.write(&inputs, view, animation.as_ref())
}

pub(super) fn sweep(arguments: &SweepArguments) -> Result<(), Error> {
    arguments.output.style()?;
    let scenario = arguments.subject.source.open()?;
    let stated = |[parameter, from, to]: [&Option<String>; 3]| {
        Some(SweepRange { parameter: parameter.clone()?, from: from.clone()?, to: to.clone()? })
    };
    let against = stated([&arguments.against, &arguments.against_from, &arguments.against_to]);
    let plan = match stated([&arguments.vary, &arguments.from, &arguments.to]) {
        Some(vary) => SweepPlan { vary, against, method: arguments.method.clone(), minus: arguments.minus.clone() },
        None => own_sweep(&scenario)?.clone(),
    };
    let sweep_request = SweepRequest {
        steps: arguments.steps.map(usize::from),
        sources: arguments.traffic.sources,
        flow: arguments.flow.as_deref().map(|name| scenario.find_flow(name)).transpose()?,
        ..sweep_request(&scenario, &arguments.subject, &plan)?
    };
    arguments.output.write(
        &gathered(&PlotRequest::of_sweep(sweep_request), traffic::analysis(scenario)?, PlotResults::default())?,
        View::default(),
        None,
    )
}
