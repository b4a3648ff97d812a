//! Turns the names in a step of a file into what they stand for.

mod tasks;

use lastbit_engine::Error;
use lastbit_engine::bound::Method;
use lastbit_engine::model::scenario::{Ends, Presets, Scenario};
use lastbit_engine::numbers::exact::to_float;
use lastbit_engine::numbers::quantity::Dimension;
use lastbit_engine::study::analysis::Analysis;
use lastbit_engine::study::claim;
use lastbit_engine::study::claim::ClaimId;
use lastbit_engine::support::progress::Progress;

use super::format::{StepFile, Zoom};
use super::glossary;
use super::live_numbers::Names;
use super::step::Step;
use super::template::Paragraph;
use super::variation::Variation;
use crate::plot::{Part, Plot, PlotRequest, PlotResults, Range};

/// An error, with the path of its field within the step.
#[derive(Clone, Debug)]
pub struct Mistake {
    pub field: String,
    pub error: Error,
}

type Located<T> = Result<T, Mistake>;

fn at<T>(field: &str, result: Result<T, Error>) -> Located<T> {
    result.map_err(|error| Mistake { field: field.to_owned(), error })
}

fn refused<T>(field: &str, cause: &str) -> Located<T> {
    at(field, Err(Error::new(cause)))
}

fn parts(field: &str, ids: &[String]) -> Located<Vec<Part>> {
    ids.iter().enumerate().map(|(index, id)| at(&format!("{field}.{index}"), Part::find(id))).collect()
}

fn paragraphs(names: &Names<'_>, field: &str, texts: &[String]) -> Located<Vec<Paragraph>> {
    texts.iter().enumerate().map(|(index, text)| at(&format!("{field}.{index}"), names.paragraph(text))).collect()
}

fn range((from, to): &Ends) -> Result<Range, Error> {
    let end = |text: &str| Dimension::Plain.parse(text).or_else(|_| Dimension::parse_any(text).map(|(value, _)| value));
    let low = to_float(&end(from)?);
    let high = to_float(&end(to)?);
    if low >= high || low.abs().max(high.abs()) > 1e18 {
        return Err(Error::new("the first value must be below the second, and neither beyond 1e18"));
    }
    Ok(Range::new(low, high))
}

impl Zoom {
    fn ranges(&self) -> Result<(Range, Option<Range>), Error> {
        Ok((range(&self.x)?, self.y.as_ref().map(range).transpose()?))
    }
}

impl Step {
    /// Its scenario is one of the lesson's own, or else a preset.
    pub fn of(file: &StepFile, scenarios: &[Scenario], presets: Presets<'_>) -> Located<Self> {
        let own = scenarios.iter().find(|scenario| scenario.title == file.scenario).cloned();
        let unknown = |error: Error| Error::new(format!("no scenario of this lesson has that title, and {error}"));
        let mut scenario =
            at("scenario", own.map_or_else(|| Scenario::from_presets(presets, &file.scenario).map_err(unknown), Ok))?;
        at("set", file.set.iter().try_for_each(|(name, value)| scenario.set_by_name(name, value)))?;
        scenario.calculator = file.calculator.clone().unwrap_or(scenario.calculator);
        Self::on(file, scenario)
    }

    pub(super) fn on(file: &StepFile, scenario: Scenario) -> Located<Self> {
        at("set", scenario.validate())?;
        let analysis = at("calculator", Analysis::of(scenario.clone()))?;
        let queue = at("queue", scenario.choose_queue(file.port.as_deref(), file.queue.as_deref()))?;
        if !(1..=3).contains(&file.show.len()) || !file.show.iter().copied().all(Self::can_show) {
            return refused("show", "a step shows one to three plots, and no sweep, fit, network or sensitivity");
        }
        let request = PlotRequest { own_claim: file.own_claim.clone(), ..PlotRequest::new(Plot::Calculator, queue) };
        let inputs = at("calculator", request.gather(analysis, PlotResults::default(), &Progress::default()))?;
        let calculation = inputs.scene().calculation.expect("the calculator's plot has a calculation");
        if let Some((line, mistake)) = calculation.mistakes().next() {
            return refused(&format!("calculator.{line}"), &mistake.message);
        }
        let claims = at("own_claim", request.claims(&inputs.analysis.bounds))?;
        let usual = if file.own_claim.is_some() { ClaimId::Own } else { ClaimId::Contract };
        let names = Names { scenario: &scenario, claims: &claims, calculation, queue };
        let variation = |(name, texts): (&String, _)| Variation::of(&scenario, name, texts);
        let mut step = Self {
            title: file.title.clone(),
            scenario: scenario.clone(),
            variations: at("vary", file.vary.iter().map(variation).collect())?,
            sources: file.traffic,
            queue,
            show: file.show.clone(),
            method: at("method", file.method.as_deref().map(Method::from_id).transpose())?,
            claim: at("claim", file.claim.as_ref().map_or(Ok(usual), |name| Ok(claim::find(&claims, name)?.id)))?,
            own_claim: file.own_claim.clone(),
            hide: parts("hide", &file.hide)?,
            extras: parts("extras", &file.extras)?,
            time: file.time.as_ref().map(|(from, to)| Self::seen_of(from, to)),
            zoom: at("zoom", file.zoom.iter().map(|(plot, zoom)| Ok((*plot, zoom.ranges()?))).collect())?,
            cursor: file.cursor.clone(),
            packet: at("packet", file.packet.as_deref().map(|name| scenario.find_packet(name)).transpose())?,
            sliders: at("sliders", file.sliders.iter().map(|name| scenario.find_parameter(name)).collect())?,
            tools: file.tools.clone(),
            text: paragraphs(&names, "text", &file.text)?,
            symbols: at("symbols", file.symbols.iter().map(|name| glossary::find(name)).collect())?,
            task: None,
        };
        step.task = tasks::resolved(file, &step, &names)?;
        Ok(step)
    }
}
