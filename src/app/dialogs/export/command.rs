//! The command line that writes the same file as the export dialog.

use std::path::Path;

use lastbit_engine::calculator::Calculation;
use lastbit_engine::model::scenario::{Ends, Finish, Scenario};
use lastbit_engine::numbers::exact::Exact;
use lastbit_engine::numbers::quantity::{Dimension, Quantity};
use lastbit_engine::study::sweep::{Span, SweepRequest};
use lastbit_engine::study::worst_case::Sources;
use lastbit_figures::export::{Animation, Format, Motion, Sheet, Style};
use lastbit_figures::layout::Typeface;
use lastbit_figures::plot::{Axis, Figure, Part, Plot, PlotRequest};

use super::settings::Settings;
use super::subject::Subject;

/// What stands for a scenario that has no file yet.
const UNSAVED: &str = "scenario.ron";

#[derive(Default)]
struct Line(Vec<String>);

fn quoted(word: &str) -> String {
    let is_bare = |letter: char| letter.is_ascii_alphanumeric() || "-_./=,:+".contains(letter);
    match word {
        _ if !word.is_empty() && word.chars().all(is_bare) => word.to_owned(),
        // Its shells know only double quotes, and its paths have backslashes.
        _ if cfg!(windows) => format!("\"{}\"", word.replace('"', "\"\"")),
        _ => shlex::try_quote(word).unwrap_or_default().into_owned(),
    }
}

fn number(value: &Exact, dimension: Dimension) -> String {
    dimension.in_full(value).replace(' ', "").replace('µ', "u")
}

fn up_to_the_last<T>(all: impl Iterator<Item = Option<T>>) -> Vec<Option<T>> {
    let mut all: Vec<Option<T>> = all.collect();
    all.truncate(all.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
    all
}

impl Line {
    fn switch(&mut self, flag: &str, is_on: bool) {
        if is_on {
            self.0.push(flag.to_owned());
        }
    }

    fn flag(&mut self, flag: &str, value: Option<impl AsRef<str>>) {
        match value.as_ref().map(AsRef::as_ref) {
            Some(value) if value.starts_with('-') => self.0.push(quoted(&format!("{flag}={value}"))),
            Some(value) => self.0.extend([flag.to_owned(), quoted(value)]),
            None => {}
        }
    }

    fn ids<'a>(&mut self, flag: &str, parts: impl IntoIterator<Item = &'a Part>) {
        let ids: Vec<&str> = parts.into_iter().map(|part| part.id()).collect();
        self.flag(flag, (!ids.is_empty()).then(|| ids.join(",")));
    }

    /// `flags` name the parameter and its two ends.
    fn span(&mut self, flags: [&str; 3], scenario: &Scenario, span: &Span) {
        self.flag(flags[0], Some(scenario.parameter_name(span.parameter)));
        self.flag(flags[1], Some(number(&span.from, span.parameter.field.dimension())));
        self.flag(flags[2], Some(number(&span.to, span.parameter.field.dimension())));
    }

    fn knob(&mut self, calculation: Option<&Calculation>, line: usize, [from, to]: &[Exact; 2]) {
        let Some((calculation, (_, dimension))) = calculation.zip(calculation.and_then(|own| own.knob(line))) else {
            return;
        };
        self.flag("--animate", Some(calculation.lines[line].label()));
        self.flag("--from", Some(number(from, dimension)));
        self.flag("--to", Some(number(to, dimension)));
    }

    fn sweep(&mut self, scenario: &Scenario, sweep_request: &SweepRequest) {
        self.flag("--flow", sweep_request.flow.map(|flow| &scenario.flows[flow].name));
        self.span(["--vary", "--from", "--to"], scenario, &sweep_request.across);
        if let Some(up) = &sweep_request.up {
            self.span(["--against", "--against-from", "--against-to"], scenario, up);
            self.flag("--method", sweep_request.method.map(|method| method.id()));
            self.flag("--minus", sweep_request.minus.map(|method| method.id()));
        }
        self.flag(
            "--traffic",
            (sweep_request.sources == Sources::Worst && sweep_request.up.is_none()).then_some("worst"),
        );
    }

    /// Left to itself, a command would follow a parameter that `varies`.
    fn subject(&mut self, scenario: &Scenario, request: &PlotRequest, below: &[Plot], varies: bool) {
        let flow = request.flow.or(request.aim.and_then(|aim| aim.flow));
        if request.queue != scenario.main_queue() || flow.is_some() || varies {
            self.flag("--queue", Some(&scenario.queue(request.queue).name));
            self.flag("--port", (scenario.ports.len() > 1).then_some(&scenario.ports[request.queue.port].name));
        }
        if let Some(sweep_request) = &request.sweep {
            return self.sweep(scenario, sweep_request);
        }
        let plots: Vec<&str> = [request.plot].iter().chain(below).map(|plot| plot.id()).collect();
        self.flag("--plot", Some(plots.join(",")));
        self.flag("--traffic", request.aim.map(|_| "worst"));
        self.flag("--flow", flow.map(|flow| &scenario.flows[flow].name));
        self.flag("--rate", request.rate.as_ref().map(|rate| number(rate.exact(), Dimension::Rate)));
        self.flag("--method", request.method.map(|method| method.id()));
        self.flag("--claim", request.claim.as_ref().filter(|_| request.own_claim.is_none()));
        self.flag("--own", request.own_claim.as_ref().and_then(|claim| ron::to_string(claim).ok()));
        self.flag(
            "--packet",
            request.selected.map(|packet| format!("{}#{}", scenario.flows[packet.flow].name, packet.number + 1)),
        );
    }

    fn range(&mut self, flag: &str, ends: [String; 2]) {
        self.0.push(flag.to_owned());
        self.0.extend(ends.map(|end| quoted(&end.replace(' ', ""))));
    }

    /// The series and the ranges, where those of the finish win over the plot's.
    fn view(&mut self, subject: &Subject, figure: &Figure) {
        let Finish { series, x_range, y_ranges, .. } = &figure.finish;
        let mut shown = subject.view.extras.clone();
        let mut hidden = subject.view.hidden.clone();
        for (part, &is_shown) in series.iter().filter_map(|(id, is_shown)| Some((Part::from_id(id)?, is_shown))) {
            if is_shown {
                hidden.remove(&part);
                shown.insert(part);
            } else {
                hidden.insert(part);
            }
        }
        self.flag("--at", subject.view.cursor.as_ref().map(|time| number(time.exact(), Dimension::Time)));
        self.ids("--show", &shown);
        self.ids("--hide", &hidden);
        let ends = |axis: &Axis, typed: Option<&Ends>, zoomed: Option<&[Exact; 2]>| {
            let typed = typed.filter(|ends| axis.read_range(ends).is_ok()).cloned().map(<[String; 2]>::from);
            typed.or(zoomed.map(|ends| ends.each_ref().map(|end| number(end, axis.dimension))))
        };
        if let Some(ends) = ends(&figure.x, x_range.as_ref(), subject.ends[0].as_ref()) {
            self.range("--x-range", ends);
        }
        let of_y = |(id, axis): (String, &Axis)| ends(axis, y_ranges.get(&id), subject.ends[1].as_ref());
        for ends in up_to_the_last(figure.y_axes().map(of_y)) {
            self.range("--y-range", ends.unwrap_or_default());
        }
    }

    fn style(&mut self, style: Style, size: &str) {
        self.switch("--table", style.table && style.format == Format::Tex);
        self.flag("--size", (size != "two-columns").then_some(size));
        self.flag("--font", (style.typeface == Typeface::Serif && !style.table).then_some("serif"));
        self.switch("--grey", style.grey);
        self.switch("--keep-text", style.keeps_text);
        self.flag("--dpi", (style.dpi != style.format.usual_dpi()).then(|| style.dpi.to_string()));
    }

    fn finish(&mut self, finish: &Finish, sheet: &Sheet) {
        self.flag("--title", Some(&finish.title).filter(|title| !title.is_empty()));
        self.flag("--x-title", Some(&finish.x_title).filter(|title| !title.is_empty()));
        for title in up_to_the_last(sheet.figure.scales().map(|(id, _)| finish.y_titles.get(&id))) {
            self.flag("--y-title", Some(title.map_or("", String::as_str)));
        }
        for label in &sheet.figure.usual_labels {
            self.flag("--label", finish.labels.get(&label.id).map(|words| format!("{}={words}", label.id)));
            self.flag(
                "--place",
                finish.places.get(&label.id).map(|(across, up)| format!("{}={across},{up}", label.id)),
            );
        }
    }
}

/// The command, and what must be done before it gives the same file.
pub(super) fn command(
    subject: &Subject,
    settings: &Settings,
    style: Style,
    sheet: &Sheet,
    path: &Path,
) -> (String, Option<&'static str>) {
    let scenario = &subject.inputs.analysis.scenario;
    let request = &subject.inputs.request;
    let finish = &sheet.figure.finish;
    let source = subject.source.as_ref();
    let name = source.map(|source| &source.name[..]);
    let saved = source.map(|source| &source.finish);
    let is_pin_saved = source.is_some_and(|source| source.is_pinned);
    let verb = if request.plot == Plot::Sweep { "sweep" } else { "export" };
    let mut line = Line(vec!["lastbit".into(), verb.into(), quoted(name.unwrap_or(UNSAVED))]);
    for (parameter, value) in source.iter().flat_map(|source| &source.changes) {
        line.flag(
            "--set",
            Some(format!("{}={}", scenario.parameter_name(*parameter), number(value, parameter.field.dimension()))),
        );
    }
    line.subject(scenario, request, &finish.below, request.sweep.is_some() || settings.animated().is_some());
    line.flag("--pin", request.ghost.as_ref().map(|_| name.filter(|_| is_pin_saved).unwrap_or("pinned.ron")));
    line.view(subject, &sheet.figure);
    line.switch("--symbols", finish.symbols);
    line.style(style, settings.size());
    if saved != Some(finish) && !style.table {
        line.finish(finish, sheet);
    }
    if let Some(Animation { motion, steps }) = settings.animation() {
        match motion {
            Motion::Parameter(span) => line.span(["--animate", "--from", "--to"], scenario, &span),
            Motion::Line(index, ends) => line.knob(subject.inputs.scene().calculation, index, &ends),
            Motion::Cursor(_) => line.flag("--animate", Some("cursor")),
        }
        line.flag("--steps", Some(steps.to_string()));
    }
    line.flag("-o", Some(path.to_string_lossy()));
    let proviso = match saved {
        None => Some("To use this command, first save the scenario, and put its file in place of scenario.ron."),
        _ if request.ghost.is_some() && !is_pin_saved => {
            Some("This command needs the pinned state in a file, pinned.ron.")
        }
        // A flag can change what a file says, but not take it back.
        Some(saved) if saved.clone().overlaid(finish) != *finish => {
            Some("To use this command, first keep these changes and save the scenario.")
        }
        Some(_) => None,
    };
    (line.0.join(" "), proviso)
}
