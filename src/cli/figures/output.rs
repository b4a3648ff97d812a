//! The flags that say how a figure looks and where it goes, which `export`, `sweep` and `calc` share.

use std::path::PathBuf;

use clap::Args;
use clap::builder::TypedValueParser;
use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;
use lastbit_figures::export::{Animation, Format, Size, Style, export};
use lastbit_figures::layout::Typeface;
use lastbit_figures::plot::{PlotInputs, View};
use lastbit_import::to_wopanet;

use super::finish::FinishFlags;
use crate::cli::terminal::{warn, watched};
use crate::cli::values::one_of;
use crate::files;

/// How a figure looks, and where it goes.
#[derive(Args)]
#[group(id = "figure", args = ["output", "size", "grey", "font", "keep_text", "dpi", "table"])]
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
    #[command(flatten)]
    finish: FinishFlags,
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

    pub fn write(&self, inputs: &PlotInputs, view: View, animation: Option<&Animation>) -> Result<(), Error> {
        let scene = inputs.scene();
        let plot = inputs.request.plot;
        let style = self.style()?;
        let view = self.finish.view(inputs, view, style)?;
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
