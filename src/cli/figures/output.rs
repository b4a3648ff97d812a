//! The flags that say how a figure looks and where it goes, which `export`, `sweep` and `calc` share.

use std::path::PathBuf;

use clap::Args;
use clap::builder::TypedValueParser;
use lastbit_engine::Error;
use lastbit_engine::error::suggestion;
use lastbit_engine::model::scenario::{Finish, Place, Scenario};
use lastbit_engine::numbers::exact::to_float;
use lastbit_figures::export::{Animation, Format, Sheet, Size, Style, export};
use lastbit_figures::layout::Typeface;
use lastbit_figures::plot::{Axis, Figure, Part, Plot, PlotInputs, Range, Scene, View};
use lastbit_import::to_wopanet;

use crate::cli::terminal::{warn, watched};
use crate::cli::values::one_of;
use crate::files;

/// How a figure looks, and where it goes.
#[derive(Args)]
pub(super) struct Output {
    /// The file to write: .svg, .pdf, .png or .tex for the figure, .csv or .md for its values, .gif or .pdf for an animation, .xml for WOPANet
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// column (3.5 in), two-columns (7.16 in), slide (16:9), or such as 5x3in, 12x8cm, 1600x900px
    #[arg(long, default_value = "two-columns")]
    size: Size,
    /// Greyscale, told apart by dashes and hatching
    #[arg(long, visible_alias = "gray")]
    grey: bool,
    /// The type of the labels
    #[arg(long, default_value = "sans", value_parser = typefaces())]
    font: Typeface,
    /// With a .svg file: text that can be edited, in place of outlines
    #[arg(long)]
    keep_text: bool,
    /// Pixels per inch [default: 300 for a PNG, 150 for a GIF]
    #[arg(long)]
    dpi: Option<u32>,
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
    /// A title above the figure; mathematics goes between dollar signs
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    title: Option<String>,
    /// The title of the x axis, to which its unit is added
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    x_title: Option<String>,
    /// The title of a y axis; repeat it for each one from the top, with "" to leave one as it is
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    y_title: Vec<String>,
    /// Puts a label or a legend at X,Y in thousandths of its panel; may be repeated, and a wrong id lists the right ones
    #[arg(long, value_name = "ID=X,Y", value_parser = place)]
    place: Vec<(String, Place)>,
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

fn place(text: &str) -> Result<(String, Place), Error> {
    let read = || {
        let (id, (across, up)) = text.split_once('=').and_then(|(id, place)| Some((id, place.split_once(',')?)))?;
        Some((id.to_owned(), (across.trim().parse().ok()?, up.trim().parse().ok()?)))
    };
    read().ok_or_else(|| Error::new("a place is an id and two whole numbers, such as curves.delay=400,550"))
}

impl Output {
    pub fn is_xml(&self) -> bool {
        self.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml"))
    }

    pub fn write_wopanet(&self, scenario: &Scenario) -> Result<(), Error> {
        let wopanet = to_wopanet(scenario)?;
        warn(&wopanet.losses);
        files::write_atomically(&self.output, wopanet.text.as_bytes())
    }

    pub fn style(&self) -> Result<Style, Error> {
        let format = Format::of(&self.output)?;
        if self.keep_text && format != Format::Svg {
            return Err(Error::new("--keep-text is for svg; pdf and tex always keep their text"));
        }
        let dpi = self.dpi.unwrap_or(format.usual_dpi());
        Ok(Style {
            format,
            size: self.size,
            grey: self.grey,
            typeface: self.font,
            keeps_text: self.keep_text,
            dpi,
            table: self.table,
        })
    }

    /// The titles and places that the flags state. `whole` gives the figure, which not every flag needs.
    fn finish(&self, whole: impl FnOnce() -> Result<Figure, Error>) -> Result<Finish, Error> {
        let panels: Vec<String> =
            if self.y_title.is_empty() { Vec::new() } else { whole()?.scales().map(|(id, _)| id).collect() };
        if self.y_title.len() > panels.len() {
            let given = self.y_title.len();
            let axes = panels.len();
            return Err(Error::new(format!("--y-title: there are more titles ({given}) than y axes ({axes})")));
        }
        Ok(Finish {
            title: self.title.clone().unwrap_or_default(),
            x_title: self.x_title.clone().unwrap_or_default(),
            y_titles: panels.into_iter().zip(self.y_title.clone()).filter(|(_, title)| !title.is_empty()).collect(),
            places: self.place.iter().cloned().collect(),
        })
    }

    /// A view with the flags' zoom, hidden parts and finish.
    fn view(&self, scene: &Scene<'_>, plot: Plot, mut view: View) -> Result<View, Error> {
        if self.x_range.is_some() || self.y_range.is_some() {
            let whole = scene.figure(plot, &View { columns: 100, ..View::default() })?;
            // A map's axes are alike, and have no scales.
            let y_axis = whole.scales().next().map(|(_, axis)| axis).or((plot == Plot::Network).then_some(&whole.x));
            let y_axis = y_axis.filter(|_| plot.zooms_y());
            view.x = range("--x-range", self.x_range.as_deref(), Some(&whole.x))?.or(view.x);
            view.y = range("--y-range", self.y_range.as_deref(), y_axis)?;
        }
        let ids = if self.hide.is_empty() { Default::default() } else { scene.ids(plot, &view)? };
        if let Some(unknown) = self.hide.iter().find(|id| !ids.contains(id.as_str())) {
            return Err(Error::new(format!("--hide: this figure has no \"{unknown}\"; {}", suggestion(unknown, ids))));
        }
        view.hidden.extend(self.hide.iter().filter_map(|id| Part::from_id(id)));
        let stated = self.finish(|| scene.figure(plot, &View { columns: 100, ..view.clone() }))?;
        if let Some(fault) = stated.fault() {
            return Err(Error::new(fault));
        }
        view.finish = scene.analysis.scenario.finish(scene.queue, plot).overlaid(&stated);
        if !self.place.is_empty() {
            let labels = Sheet::of(scene, plot, &view, self.style()?)?.drawing.movables;
            let ids = || labels.iter().map(|label| &label.id);
            if let Some((unknown, _)) = self.place.iter().find(|(id, _)| !ids().any(|known| known == id)) {
                return Err(Error::new(format!(
                    "--place: at this size and font the figure has no \"{unknown}\"; {}",
                    suggestion("", ids())
                )));
            }
        }
        Ok(view)
    }

    pub fn write(&self, inputs: &PlotInputs, view: View, animation: Option<&Animation>) -> Result<(), Error> {
        let scene = inputs.scene();
        let plot = inputs.request.plot;
        let style = self.style()?;
        let view = self.view(&scene, plot, view)?;
        let written = match animation {
            None if style.format == Format::Gif && !style.table => {
                return Err(Error::new("a GIF is an animation; say what moves with --animate, or write a png"));
            }
            Some(animation) => watched("Animating", |progress| animation.export(inputs, &view, style, progress))?,
            None => export(&scene, plot, &view, style)?,
        };
        warn(inputs.warnings().into_iter().chain(written.warning));
        files::write_atomically(&self.output, &written.bytes)
    }
}

fn typefaces() -> impl TypedValueParser<Value = Typeface> {
    one_of(vec![
        (Typeface::Sans, "sans", "DejaVu Sans, as on the screen"),
        (Typeface::Serif, "serif", "STIX Two, which goes with Times, with italic symbols"),
    ])
}
