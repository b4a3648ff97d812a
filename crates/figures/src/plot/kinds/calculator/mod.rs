//! The calculator's curves, with the arrows of its distances and the making of its convolutions.

mod extent;
mod label;
mod values;

use lastbit_engine::Error;
use lastbit_engine::calculator::{Builtin, Calculation, Curve, Illustration, Line, Number, Units};
use lastbit_engine::calculus::algebra::{Contact, Function, Piece, Sliding};
use lastbit_engine::numbers::exact::{Exact, round_float, snap, to_float};
use lastbit_engine::numbers::quantity::{Dimension, Worded};

pub use self::label::typeset;
use crate::plot::figure::graph::{Corner, Graph};
use crate::plot::{
    Axis, Dash, DataPoint, Dot, Figure, Geometry, Handle, Highlight, Ink, Mark, Measure, Panel, Part, Range, Target,
    Vertical, View, math,
};

/// A curve in the plot.
pub struct Plotted<'a> {
    pub curve: &'a Curve,
    /// The first line that comes to it, or else that shows it.
    pub line: usize,
    pub ink: Ink,
}

fn curves_of(illustration: &Illustration) -> Vec<&Curve> {
    match illustration {
        Illustration::Distance { curves, .. } => curves.iter().collect(),
        Illustration::Reading { curve, .. } => curve.slide.iter().flat_map(|slide| &slide.1).chain([curve]).collect(),
    }
}

/// Each curve once. A plot has one pair of axes, which the last curve decides.
pub fn plotted(calculation: &Calculation) -> Vec<Plotted<'_>> {
    let lines = || calculation.lines.iter().enumerate();
    let own = lines().filter_map(|(index, line)| Some((index, line.curve()?)));
    let shown =
        lines().flat_map(|(index, line)| line.illustrations.iter().flat_map(curves_of).map(move |one| (index, one)));
    let all: Vec<(usize, &Curve)> = own.chain(shown).collect();
    let axes = all.iter().max_by_key(|(line, _)| *line).map(|(_, curve)| curve.axes);
    let mut distinct: Vec<(usize, &Curve)> = Vec::new();
    for (line, curve) in all.into_iter().filter(|(_, curve)| Some(curve.axes) == axes) {
        if !distinct.iter().any(|(_, known)| known.is_same(curve)) {
            distinct.push((line, curve));
        }
    }
    distinct.sort_by_key(|(line, _)| *line);
    let failed = calculation.spoilt_curves();
    let coloured = |(number, (line, curve))| {
        let saved_colours = failed.partition_point(|earlier| *earlier < line);
        Plotted { curve, line, ink: Ink::Series(number + saved_colours) }
    };
    distinct.into_iter().enumerate().map(coloured).collect()
}

/// A sentence for each line that the plot lacks.
pub(crate) fn left_out(calculation: &Calculation) -> Vec<String> {
    let drawn = plotted(calculation).first().map(|plotted| plotted.curve);
    let reason = |line: &Line| match (&line.outcome, line.curve().zip(drawn)) {
        (Err(mistake), _) => Some(mistake.message.clone()),
        (_, Some((own, drawn))) if own.axes != drawn.axes => Some(format!("the last curve is {}", drawn.measures())),
        _ => None,
    };
    let lines = calculation.lines.iter().zip(1..);
    lines.filter_map(|(line, number)| Some(format!("line {number} is not drawn: {}", reason(line)?))).collect()
}

/// The ends of a view as short fractions, a little outside it but not below 0.
fn ends_of(x: Range) -> [Exact; 2] {
    let exponent = x.length().log10().floor() as i32 - 3;
    [x.at(-0.005), x.at(1.005)].map(|end| snap(end.max(0.0), exponent))
}

/// A function's corners in view. If they are many more than the columns, its values at each column stand in.
fn corners(function: &Function, x: Range, columns: usize) -> Vec<Corner> {
    let [from, to] = ends_of(x);
    let columns = columns.max(100);
    let pieces: Vec<Piece> = function.pieces_from(&from).take_while(|piece| piece.x <= to).take(4 * columns).collect();
    let point = |x: &Exact, y: f64| Corner::smooth([to_float(x), y]);
    if pieces.len() == 4 * columns {
        let step = (&to - &from) / Exact::from(columns);
        let places = (0..=columns).map(|column| &from + &step * Exact::from(column));
        return places.map(|x| point(&x, function.at(&x).to_f64())).collect();
    }
    let corner = |(index, piece): (usize, &Piece)| {
        let before = index.checked_sub(1).map_or_else(|| piece.at.clone(), |earlier| pieces[earlier].line(&piece.x));
        Corner { x: to_float(&piece.x), before: before.to_f64(), at: piece.at.to_f64(), after: piece.after.to_f64() }
    };
    let end = pieces.last().map(|last| point(&to, last.line(&to).to_f64()));
    pieces.iter().enumerate().map(corner).chain(end).collect()
}

fn axis(label: String, units: Units, fit: Range, chosen: Option<Range>) -> Axis {
    Axis::new(label, units.dimension().unwrap_or(Dimension::Plain), fit, chosen)
}

struct MarkBuilder<'a> {
    calculation: &'a Calculation,
    plotted: &'a [Plotted<'a>],
    view: &'a View,
    x: Range,
    y: Range,
}

impl MarkBuilder<'_> {
    fn graph(&self, function: &Function) -> Graph {
        Graph::through(corners(function, self.x, self.view.columns))
    }

    fn ink_of(&self, curve: &Curve) -> Ink {
        self.plotted.iter().find(|plotted| plotted.curve.is_same(curve)).map_or(Ink::Text, |plotted| plotted.ink)
    }

    /// A lesson's symbols mark the curves that are named or made after them.
    fn is_pointed_at(&self, curve: &Curve) -> bool {
        self.view.highlights.iter().any(|highlight| match (highlight, curve.slide.as_deref()) {
            (Highlight::ArrivalCurve | Highlight::Burst, _) => curve.label.starts_with('α'),
            (Highlight::ServiceCurve, _) => curve.label.starts_with('β'),
            (Highlight::Series(Part::Convolution), Some((operator, _))) => operator.is_convolution(),
            (Highlight::Series(Part::Output), Some((operator, _))) => !operator.is_convolution(),
            _ => false,
        })
    }

    fn curve(&self, &Plotted { curve, line, ink }: &Plotted<'_>) -> Vec<Mark> {
        let graph = self.graph(&curve.function);
        let id = Part::Line(line);
        let name = typeset(&curve.label);
        let is_highlighted = self.is_pointed_at(curve);
        let infinities = graph.infinities(id, ink, self.y, &name);
        let merge_group = self.plotted.iter().position(|other| other.curve.function == curve.function);
        let marks = graph.marks(id, ink, Dash::SOLID, name).into_iter().chain(infinities);
        marks.map(|mark| Mark { merge_group, is_highlighted, ..mark }).collect()
    }

    /// The second operand slid up against the first, and where they touch.
    fn construction(&self, id: Part, (operator, [_, g]): &(Sliding, [Curve; 2]), contact: &Contact) -> Vec<Mark> {
        let ink = self.ink_of(g);
        let [x, y] = contact.point.each_ref().map(to_float);
        let name = format!("{} {}", typeset(&g.label), if operator.is_convolution() { "mirrored" } else { "shifted" });
        let mut marks = self.graph(&contact.slid).where_finite().marks(id, ink, Dash::DASHED, name);
        let place = Number::new((&contact.point[0]).into(), g.axes[0]);
        let symbol = if operator.is_convolution() { "s" } else { "t + u" };
        let tag = Worded::of(|digits| format!("extreme at {} = {}", math(symbol), place.rounded(digits)));
        marks.push(Mark::new(id, Ink::Text, Geometry::Dots(vec![[x, y]], Dot::Diamond)).tagged(tag));
        marks
    }

    fn illustration(&self, index: usize, line: &Line, illustration: &Illustration) -> Vec<Mark> {
        let id = Part::Line(index);
        // The line's name stands for the illustration only if that is all that the line comes to.
        let tag = |number: &Number, otherwise: String| {
            let name = line.name.as_deref().filter(|_| line.illustrations.len() == 1 && line.number() == Some(number));
            let value = Worded::of(|digits| number.rounded(digits));
            let sign = if value.exact.is_empty() { "=" } else { number.sign_of_rounding() };
            Worded { text: format!("{} {sign} {}", name.map_or(otherwise, typeset), value.text), ..value }
        };
        match illustration {
            Illustration::Distance { builtin, length, .. } => {
                let part = if *builtin == Builtin::HorizontalDistance { Part::Delay } else { Part::Backlog };
                let tag = tag(length, builtin.name().to_owned());
                let mark = match extent::arrow(illustration) {
                    Some([from, to]) => Mark::new(id, Ink::Text, Geometry::Arrow(from, to)).tagged(tag),
                    None => Mark::new(id, Ink::Text, Geometry::Caption).named(tag).in_legend(),
                };
                vec![mark.highlighted(self.view.is_highlighting(Highlight::Series(part)))]
            }
            Illustration::Reading { curve, place, value, contact } => {
                let Some(height) = value.finite() else { return Vec::new() };
                let point: DataPoint = [to_float(place), to_float(height)];
                let construction = curve.slide.as_deref().zip(contact.as_ref());
                let mut marks =
                    construction.map(|(slide, contact)| self.construction(id, slide, contact)).unwrap_or_default();
                let place = Worded::of(|digits| Number::new(place.into(), curve.axes[0]).rounded(digits)).text;
                let name = if curve.label.chars().all(|letter| letter.is_alphanumeric() || "_'′".contains(letter)) {
                    format!("{}({place})", typeset(&curve.label))
                } else {
                    format!("value at {place}")
                };
                let drop = Geometry::Lines(vec![vec![[point[0], 0.0], point]], Dash::DOTTED, 0.8);
                let dot = Mark::new(id, Ink::Text, Geometry::Dots(vec![point], Dot::Closed));
                marks.push(Mark::new(id, Ink::Faint, drop));
                marks.push(dot.tagged(tag(&Number::new(value.clone(), curve.axes[1]), name)));
                marks
            }
        }
    }

    /// Where a line reads a curve, or else on a convolution that nothing reads yet.
    fn handle(&self, index: usize, line: &Line) -> Option<Handle> {
        let unread = line.curve().filter(|curve| curve.slide.is_some() && self.calculation.reader_of(curve).is_none());
        let (curve, place) = match self.calculation.reading(index) {
            Some((curve, place)) => (curve, place.clone()),
            None => (unread?, round_float(self.x.at(0.7).max(0.0), 2)),
        };
        let is_shown = curve.axes == self.plotted[0].curve.axes && !self.view.hidden.contains(&Part::Line(index));
        let at = [to_float(&place), curve.function.at(&place).to_f64().clamp(self.y.at(0.01), self.y.at(0.99))];
        let target = Target::Place(index, curve.axes[0].dimension().filter(|_| is_shown)?);
        Some(Handle::new(format!("t in line {}", index + 1), at, [0.0; 2], target, Measure::Across))
    }
}

pub(super) fn figure(calculation: &Calculation, view: &View) -> Result<Figure, Error> {
    let plotted = plotted(calculation);
    let no_curve = || Error::new("there is no curve to draw yet");
    let [across, up] = plotted.first().ok_or_else(no_curve)?.curve.axes;
    let lines = || calculation.lines.iter().enumerate();
    let illustrations = lines()
        .flat_map(|(index, line)| line.illustrations.iter().map(move |illustration| (index, line, illustration)));
    let illustrations: Vec<_> =
        illustrations.filter(|(.., illustration)| curves_of(illustration)[0].axes == [across, up]).collect();
    let functions: Vec<&Function> = plotted.iter().map(|plotted| &*plotted.curve.function).collect();
    let subjects: Vec<&Illustration> = illustrations.iter().map(|(.., illustration)| *illustration).collect();
    let fit = extent::across(&functions, &subjects, across);
    let [x_label, y_label] = match across {
        Units::PLAIN if up == Units::PLAIN => [math("t"), "value".to_owned()],
        Units::TIME => [format!("time {}", math("t")), up.measure()],
        _ => [across.measure(), up.measure()],
    };
    let x = axis(x_label, across, fit, view.x);
    let y = axis(y_label, up, extent::up(&functions, &subjects, fit), view.y);
    let builder = MarkBuilder { calculation, plotted: &plotted, view, x: x.range, y: y.range };
    let mut marks: Vec<Mark> = plotted.iter().flat_map(|plotted| builder.curve(plotted)).collect();
    marks.extend(
        illustrations.iter().flat_map(|(index, line, illustration)| builder.illustration(*index, line, illustration)),
    );
    let handles = lines().filter_map(|(index, line)| builder.handle(index, line)).collect();
    let of_lines: Vec<_> = illustrations.iter().map(|&(index, _, illustration)| (index, illustration)).collect();
    let table = Some(builder.table(&of_lines, [&x, &y]));
    let panel = Panel { id: Part::Curves, y: Vertical::Scale(y), weight: 1.0, marks };
    Ok(Figure { handles, table, ..Figure::new("Calculator".to_owned(), x, vec![panel]) })
}
