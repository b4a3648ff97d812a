//! Typesets a LaTeX formula.

use lastbit_engine::Error;
use latex_rust::{Color, Dim, MathFont, MathStyle, SvgOptions, layout_with_em_size_pt, parse, render_svg};

/// Deep nesting takes long to lay out, and no lesson needs this much.
const LONGEST: usize = 2000;

thread_local! {
    static FONT: Result<MathFont, latex_rust::Error> = MathFont::stix_two_math();
}

pub struct Typeset {
    pub svg: String,
    /// How far it reaches below its baseline, as a share of its height.
    pub depth: f32,
}

fn float(length: &Dim) -> f32 {
    f32::from_bits(length.to_ieee32_bits())
}

/// The formula in a colour, on a line of its own or within a text.
pub fn typeset(formula: &str, [red, green, blue]: [u8; 3], is_inline: bool) -> Result<Typeset, Error> {
    if formula.len() > LONGEST {
        return Err(Error::new(format!("a formula may have at most {LONGEST} characters")));
    }
    let mut options = SvgOptions::new();
    options.color = Color::rgb(red, green, blue);
    let style = if is_inline { MathStyle::Text } else { MathStyle::Display };
    let set = |font: &MathFont| {
        let laid_out = layout_with_em_size_pt(&parse(formula)?, font, style, &options.font_size_pt)?;
        let depth = float(&laid_out.depth) / (float(&laid_out.height) + float(&laid_out.depth)).max(f32::EPSILON);
        Ok::<_, latex_rust::Error>(Typeset { svg: render_svg(&laid_out, font, &options)?, depth })
    };
    let typeset = FONT.with(|font| set(font.as_ref().map_err(ToString::to_string)?).map_err(|error| error.to_string()));
    typeset.map_err(|cause| Error::new(format!("the formula cannot be typeset: {cause}")))
}

/// A value such as "430 µs", for use inside a formula.
pub(super) fn in_formula(value: &str) -> String {
    let (number, unit) =
        value.split_once(' ').unwrap_or((value.trim_end_matches('%'), if value.ends_with('%') { "\\%" } else { "" }));
    if !number.starts_with(|first: char| first.is_ascii_digit() || first == '−') {
        return format!(
            "\\text{{{}}}",
            value.replace(|letter: char| !letter.is_ascii_alphanumeric() && letter != ' ', "")
        );
    }
    let (prefix, unit) = unit.strip_prefix('µ').map_or(("", unit), |rest| ("\\mu", rest));
    format!("{}\\,{prefix}\\mathrm{{{unit}}}", number.replace('−', "-"))
}
