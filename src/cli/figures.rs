//! The commands that write figures.

use std::path::{Path, PathBuf};

use clap::Args;

use super::scenario_file;
use super::subject::Subject;
use super::terminal::{remark, watched};
use super::traffic::{self, Traffic};
use crate::bound::Method;
use crate::claim::{self, ClaimId, OwnClaim};
use crate::drawing::Typeface;
use crate::error::suggestion;
use crate::exact::to_float;
use crate::export::{DEFAULT_DPI, Format, Size, Style, export};
use crate::figure::{Axis, Checked, EXTRAS, Part, Plot, Range, Run, Scene, Vertical, View};
use crate::import::Fit;
use crate::lesson::{Lesson, Step};
use crate::quantity::Digits;
use crate::scenario::{Scenario, SweepPlan, SweepRange};
use crate::solved::Solved;
use crate::sweep::Request;
use crate::witness::Sources;
use crate::{Error, files};

/// How a figure looks, and where it goes.
#[derive(Args)]
struct Output {
    /// The file to write: .svg, .pdf, .png or .tex for the figure, .csv or .md for its values
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// column (3.5 in), two-columns (7.16 in), slide (16:9), or such as 5x3in, 12x8cm, 1600x900px
    #[arg(long, default_value = "two-columns")]
    size: Size,
    /// Greyscale, told apart by dashes and hatching
    #[arg(long, visible_alias = "gray")]
    grey: bool,
    /// The type of the labels
    #[arg(long, default_value = "sans")]
    font: Typeface,
    /// With a .svg file: text that can be edited, in place of outlines
    #[arg(long)]
    keep_text: bool,
    /// Pixels per inch of a PNG
    #[arg(long, default_value_t = DEFAULT_DPI)]
    dpi: u32,
    /// With a .tex file: the values as a LaTeX table, in place of the figure
    #[arg(long)]
    table: bool,
    /// Zooms the x axis, as in --x-range "0 us" "500 us"
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"], allow_hyphen_values = true)]
    x_range: Option<Vec<String>>,
    /// Zooms the y axis of curves and sweeps
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"], allow_hyphen_values = true)]
    y_range: Option<Vec<String>>,
    /// Leaves out these series or panels; a wrong id lists the right ones
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    hide: Vec<String>,
}

#[derive(Args)]
pub(super) struct ExportArguments {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    traffic: Traffic,
    /// The kind of figure
    #[arg(long, value_name = "KIND", required_unless_present = "step")]
    plot: Option<Plot>,
    /// The method whose curves to draw, by its id [default: the least proven bound]
    #[arg(long, value_name = "ID")]
    method: Option<String>,
    /// The claim to draw, by its id in `lastbit check` [default: fluid-service, if the queue has it]
    #[arg(long, value_name = "ID")]
    claim: Option<String>,
    /// A claim of your own to draw, as for `lastbit check`
    #[arg(long, value_name = "CLAIM", conflicts_with = "claim")]
    own: Option<OwnClaim>,
    /// Adds these series
    #[arg(long, value_name = "ID", value_delimiter = ',', value_parser = EXTRAS.map(|extra| extra.0.id()))]
    show: Vec<String>,
    /// Draws this scenario as a ghost, to compare with
    #[arg(long, value_name = "SCENARIO")]
    pin: Option<PathBuf>,
    /// The flow whose packets a fit measures [default: the queue's first with listed packets], or that --traffic worst delays
    #[arg(long, value_name = "NAME")]
    flow: Option<String>,
    /// Takes SCENARIO as a lesson, and draws this step of it, counted from 1
    #[arg(long, value_name = "NUMBER")]
    step: Option<usize>,
    #[command(flatten)]
    output: Output,
}

#[derive(Args)]
#[command(after_help = "Parameters:\n  \
    port.PORT.{rate,overhead,latency}\n  \
    queue.[PORT.]QUEUE.idle_slope\n  \
    gate.PORT.NUMBER.duration\n  \
    flow.FLOW.{burst,rate,period,packets,jitter,max_packet,min_packet,start,seed,deadline}\n  \
    packet.FLOW.NUMBER.{time,size}\n  \
    duration\n\
    Any ending that only one parameter has will do, such as audio.burst. A wrong name lists the scenario's own.")]
pub(super) struct SweepArguments {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    traffic: Traffic,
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
    /// Intervals along each axis [default: 100, or 40 for a heat map]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1000))]
    steps: Option<u16>,
    #[command(flatten)]
    output: Output,
}

fn range(flag: &str, ends: Option<&[String]>, axis: Option<&Axis>) -> Result<Option<Range>, Error> {
    let Some(ends) = ends else { return Ok(None) };
    let axis = axis.ok_or_else(|| Error::new(format!("{flag}: this plot sets that axis itself")))?;
    let ends: Vec<_> = ends
        .iter()
        .map(|end| axis.dimension.parse(end))
        .collect::<Result<_, _>>()
        .map_err(|error| error.within(flag))?;
    if ends[0] >= ends[1] || ends.iter().any(|end| to_float(end).abs() > 1e18) {
        return Err(Error::new(format!("{flag}: the first value must be below the second, and neither beyond 1e18")));
    }
    Ok(Some(Range::new(to_float(&ends[0]), to_float(&ends[1]))))
}

impl Output {
    fn write(&self, scene: &Scene<'_>, plot: Plot, mut view: View) -> Result<(), Error> {
        let whole = scene.figure(plot, &View { columns: 2000, extras: view.extras.clone(), ..View::default() })?;
        if let Some(unknown) = self.hide.iter().find(|id| !whole.ids().contains(id.as_str())) {
            return Err(Error::new(format!(
                "--hide: this figure has no \"{unknown}\"; {}",
                suggestion(unknown, whole.ids())
            )));
        }
        let y_axis = match &whole.panels[0].y {
            Vertical::Scale(axis) if matches!(plot, Plot::Curves | Plot::MaxPlus | Plot::Sweep | Plot::Fit) => {
                Some(axis)
            }
            _ => None,
        };
        view.x = range("--x-range", self.x_range.as_deref(), Some(&whole.x))?.or(view.x);
        view.y = range("--y-range", self.y_range.as_deref(), y_axis)?;
        view.hidden.extend(self.hide.iter().filter_map(|id| Part::from_id(id)));
        let style = Style {
            size: self.size,
            grey: self.grey,
            typeface: self.font,
            keeps_text: self.keep_text,
            dpi: self.dpi,
            table: self.table,
            is_for_latex: false,
        };
        files::write_atomically(&self.output, &export(scene, plot, &view, style, Format::of(&self.output)?)?)
    }

    fn write_sweep(&self, solved: &Solved, request: &Request) -> Result<(), Error> {
        let sweep = watched("Sweeping", |progress| request.run(&solved.scenario, progress))?;
        self.write(
            &Scene { sweep: Some(&sweep), ..Scene::new(solved, None, request.queue) },
            Plot::Sweep,
            View::default(),
        )
    }
}

fn own_sweep(scenario: &Scenario) -> Result<&SweepPlan, Error> {
    scenario
        .sweep
        .as_ref()
        .ok_or_else(|| Error::new("the scenario states no sweep; use `lastbit sweep` with --vary, --from and --to"))
}

fn lesson_step(lesson: &Path, number: usize) -> Result<Step, Error> {
    let steps = Lesson::open(lesson)?.steps;
    steps
        .get(number.wrapping_sub(1))
        .cloned()
        .ok_or_else(|| Error::new(format!("--step: the lesson has steps 1 to {}", steps.len())))
}

pub(super) fn export_plot(arguments: &ExportArguments) -> Result<(), Error> {
    let ExportArguments { subject, output, .. } = arguments;
    Format::of(&output.output)?;
    let step = arguments.step.map(|number| lesson_step(&subject.scenario, number)).transpose()?;
    let (scenario, queue) = match &step {
        Some(step) if subject.queue.is_none() && subject.port.is_none() => (step.scenario.clone(), step.queue),
        Some(step) => (step.scenario.clone(), subject.queue_in(&step.scenario)?),
        None => subject.open()?,
    };
    // The plots are about the first queue of a flow that is delayed, unless another is named.
    let is_named = subject.queue.is_some() || subject.port.is_some();
    let aim = traffic::aim(&scenario, queue, arguments.flow.as_deref())?;
    let queue = if arguments.traffic.sources == Sources::Worst && !is_named { aim.queue } else { queue };
    let plot = arguments.plot.or(step.as_ref().map(|step| step.show[0])).unwrap_or(Plot::Curves);
    let solved = Solved::of(scenario)?;
    if plot == Plot::Sweep {
        let request = Request::of(&solved.scenario, queue, own_sweep(&solved.scenario)?)?;
        return output.write_sweep(&solved, &Request { sources: arguments.traffic.sources, ..request });
    }
    let method =
        arguments.method.as_deref().map(Method::from_id).transpose()?.or(step.as_ref().and_then(|step| step.method));
    let bounds = solved.bounds.queue(queue);
    if let Some(method) = method.filter(|&method| bounds.guarantee.is_ok() && bounds.method(method).is_none()) {
        let choices = suggestion("", bounds.methods().iter().map(|bound| bound.method.id()));
        return Err(Error::new(format!("the method {} does not apply to this queue; {choices}", method.id())));
    }
    let needs_run = !matches!(plot, Plot::Curves | Plot::MaxPlus | Plot::Fit);
    let run = match arguments.traffic.sources {
        _ if !needs_run => None,
        Sources::Written => Some(watched("Simulating", |progress| Run::of(solved.clone(), progress))?),
        Sources::Worst => Some(Run::of_witness(solved.clone(), aim, traffic::search(&solved.bounds, aim)?)),
    };
    let digits = Digits::usual();
    run.iter().flat_map(|run| run.warnings(&digits)).for_each(|warning| remark(&format!("warning: {warning}")));
    let mut claims = claim::around(&solved.bounds, queue);
    let own = arguments.own.as_ref().or(step.as_ref().and_then(|step| step.own_claim.as_ref()));
    claims.extend(own.map(|own| own.about(queue)).transpose()?);
    let stated = arguments.own.as_ref().map(|_| ClaimId::Own).or(step.as_ref().map(|step| step.claim));
    let claim = match arguments.claim.clone().or(stated.map(|id| id.to_string())) {
        Some(name) => claim::find(&claims, &name)?.clone(),
        None => claims.swap_remove(usize::from(bounds.server.is_some())),
    };
    let checked = run.as_ref().filter(|_| plot == Plot::Claim).map(|run| Checked::of(claim, run));
    let ghost = arguments.pin.as_deref().map(scenario_file::open).transpose()?.map(Solved::of).transpose()?;
    let flow = arguments.flow.as_deref().map(|name| solved.scenario.find_flow(name)).transpose()?;
    let flow = flow.or_else(|| Fit::candidates(&solved.scenario, queue).next()).filter(|_| plot == Plot::Fit);
    let fit = flow.and_then(|flow| watched("Measuring", |progress| Fit::of(&solved.scenario, flow, None, progress)));
    let mut view =
        View { extras: arguments.show.iter().filter_map(|id| Part::from_id(id)).collect(), ..View::default() };
    if let Some(step) = step {
        view.x = step.time.filter(|_| plot.is_timed());
        view.hidden.extend(step.hide);
        view.extras.extend(step.extras);
    }
    output.write(
        &Scene {
            method,
            claim: checked.as_ref(),
            ghost: ghost.as_deref(),
            fit: fit.as_ref(),
            ..Scene::new(&solved, run.as_deref(), queue)
        },
        plot,
        view,
    )
}

pub(super) fn sweep(arguments: &SweepArguments) -> Result<(), Error> {
    Format::of(&arguments.output.output)?;
    let (scenario, queue) = arguments.subject.open()?;
    let stated = |[parameter, from, to]: [&Option<String>; 3]| {
        Some(SweepRange { parameter: parameter.clone()?, from: from.clone()?, to: to.clone()? })
    };
    let against = stated([&arguments.against, &arguments.against_from, &arguments.against_to]);
    let plan = match stated([&arguments.vary, &arguments.from, &arguments.to]) {
        Some(vary) => SweepPlan { vary, against, method: arguments.method.clone(), minus: arguments.minus.clone() },
        None => own_sweep(&scenario)?.clone(),
    };
    let request = Request {
        steps: arguments.steps.map(usize::from),
        sources: arguments.traffic.sources,
        ..Request::of(&scenario, queue, &plan)?
    };
    let solved = Solved::of(scenario)?;
    arguments.output.write_sweep(&solved, &request)
}
