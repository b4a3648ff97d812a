//! The flags that finish a figure: its ranges, its series, and its words with their places.

use std::collections::BTreeSet;

use clap::Args;
use lastbit_engine::Error;
use lastbit_engine::error::suggestion;
use lastbit_engine::model::scenario::{Ends, Finish, Place};
use lastbit_figures::export::{Style, figure_for};
use lastbit_figures::plot::{Axis, EXTRAS, Figure, Part, PlotInputs, View};

#[derive(Args)]
#[group(requires = "output")]
pub(super) struct FinishFlags {
    /// The range of the x axis, as in --x-range "0 us" "500 us"
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"], allow_hyphen_values = true)]
    x_range: Vec<String>,
    /// The range of a y axis; repeat it for each one from the top, with "" "" to leave one as it is
    #[arg(long, num_args = 2, value_names = ["FROM", "TO"], allow_hyphen_values = true)]
    y_range: Vec<String>,
    /// Adds these series: terms, slowest, convolution, output, events, link-delay, or one that a paper's size leaves out
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    show: Vec<String>,
    /// Leaves out these series or panels; a wrong id lists the right ones
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    hide: Vec<String>,
    /// Symbols such as a(n), d(n), l/c and σ in place of numbers
    #[arg(long)]
    symbols: bool,
    /// A title above the figure; mathematics goes between dollar signs
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    title: Option<String>,
    /// The title of the x axis, to which its unit is added
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    x_title: Option<String>,
    /// The title of a y axis; repeat it for each one from the top, with "" to leave one as it is
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    y_title: Vec<String>,
    /// Renames a label, or with no TEXT leaves it out; may be repeated, and a wrong id lists the right ones
    #[arg(long, value_name = "ID=TEXT")]
    label: Vec<String>,
    /// Puts a label or a legend at X,Y in thousandths of its panel; may be repeated, and a wrong id lists the right ones
    #[arg(long, value_name = "ID=X,Y", value_parser = place)]
    place: Vec<(String, Place)>,
}

fn place(text: &str) -> Result<(String, Place), Error> {
    let read = || {
        let (id, (across, up)) = text.split_once('=').and_then(|(id, place)| Some((id, place.split_once(',')?)))?;
        Some((id.to_owned(), (across.trim().parse().ok()?, up.trim().parse().ok()?)))
    };
    read().ok_or_else(|| Error::new("a place is an id and two whole numbers, such as curves.delay=400,550"))
}

fn ends(flag: &str, given: &[String], axis: &Axis) -> Result<Ends, Error> {
    let ends = (given[0].clone(), given[1].clone());
    axis.read_range(&ends).map_err(|error| error.within(flag))?;
    Ok(ends)
}

fn too_many(flag: &str, what: &str, given: usize, axes: usize) -> Result<(), Error> {
    if given > axes {
        return Err(Error::new(format!("{flag}: there are more {what} ({given}) than y axes ({axes})")));
    }
    Ok(())
}

/// Lists every id, as there is no other way to learn them.
fn no_such_label(flag: &str, id: &str, figure: &Figure) -> Error {
    let ids: Vec<&str> = figure.usual_labels.iter().map(|label| &label.id[..]).collect();
    Error::new(format!("{flag}: this figure has no \"{id}\"; its labels are {}", ids.join(", ")))
}

impl FinishFlags {
    fn series(&self, known: &BTreeSet<&str>, finish: &mut Finish) -> Result<(), Error> {
        let is_extra = |id: &str| EXTRAS.iter().any(|(extra, _)| extra.id() == id);
        for (flag, ids, is_shown) in [("--show", &self.show, true), ("--hide", &self.hide, false)] {
            for id in ids {
                if !(known.contains(&id[..]) || (is_shown && is_extra(id))) {
                    let extras = EXTRAS.iter().map(|(extra, _)| extra.id()).filter(|_| is_shown);
                    let hint = suggestion(id, extras.chain(known.iter().copied()));
                    return Err(Error::new(format!("{flag}: this figure has no \"{id}\"; {hint}")));
                }
                finish.series.insert(id.clone(), is_shown);
            }
        }
        Ok(())
    }

    fn y_axes(&self, figure: &Figure, finish: &mut Finish) -> Result<(), Error> {
        too_many("--y-range", "ranges", self.y_range.len() / 2, figure.y_axes().count())?;
        too_many("--y-title", "titles", self.y_title.len(), figure.scales().count())?;
        for ((id, axis), given) in figure.y_axes().zip(self.y_range.chunks(2)).filter(|(_, given)| *given != ["", ""]) {
            finish.y_ranges.insert(id, ends("--y-range", given, axis)?);
        }
        let titles = figure.scales().map(|(id, _)| id).zip(self.y_title.clone());
        finish.y_titles.extend(titles.filter(|(_, title)| !title.is_empty()));
        Ok(())
    }

    fn labels(&self, figure: &Figure, finish: &mut Finish) -> Result<(), Error> {
        let is_known = |id: &str| figure.usual_labels.iter().any(|label| label.id == id);
        for given in &self.label {
            // Both an id and a text may have equals signs in them.
            let mut splits = given.match_indices('=').map(|(at, _)| (&given[..at], &given[at + 1..])).peekable();
            let malformed = || Error::new("--label: give an id and its words, such as 'curves.delay=$D$'");
            let (first, _) = *splits.peek().ok_or_else(malformed)?;
            let (id, words) =
                splits.find(|(id, _)| is_known(id)).ok_or_else(|| no_such_label("--label", first, figure))?;
            finish.labels.insert(id.to_owned(), words.to_owned());
        }
        if let Some((unknown, _)) = self.place.iter().find(|(id, _)| !is_known(id)) {
            return Err(no_such_label("--place", unknown, figure));
        }
        finish.places.extend(self.place.iter().cloned());
        Ok(())
    }

    /// The view with the scenario's own finish, and the flags on top of that.
    pub fn view(&self, inputs: &PlotInputs, mut view: View, style: Style) -> Result<View, Error> {
        let scene = inputs.scene();
        let plot = inputs.request.plot;
        let stated = Finish {
            title: self.title.clone().unwrap_or_default(),
            x_title: self.x_title.clone().unwrap_or_default(),
            symbols: self.symbols,
            below: inputs.request.below.clone(),
            ..Finish::default()
        };
        view.finish = scene.analysis.scenario.finish(scene.queue, plot).overlaid(&stated);
        view.extras.extend(self.show.iter().filter_map(|id| Part::from_id(id)));
        let figure = |view: &View| figure_for(&scene, plot, view, style);
        if let Some(given) = self.x_range.chunks(2).last() {
            view.finish.x_range = Some(ends("--x-range", given, &figure(&view)?.x)?);
        }
        if !(self.show.is_empty() && self.hide.is_empty()) {
            let shown = figure(&view)?;
            let mut known = shown.ids();
            known.extend(view.finish.series.keys().filter_map(|id| Part::from_id(id)).map(Part::id));
            for &plot in [plot].iter().chain(&view.finish.below) {
                known.extend(scene.ids(plot, &View { x: Some(shown.x.range), ..view.clone() })?);
            }
            self.series(&known, &mut view.finish)?;
        }
        if [&self.y_range, &self.y_title, &self.label].iter().any(|given| !given.is_empty()) || !self.place.is_empty() {
            let shown = figure(&view)?;
            self.y_axes(&shown, &mut view.finish)?;
            self.labels(&shown, &mut view.finish)?;
        }
        view.finish.fault().map_or(Ok(view), |fault| Err(Error::new(fault)))
    }
}
