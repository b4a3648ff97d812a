//! What stands left of the frames: each panel's title, and its ticks or the names of its lanes.

use kurbo::Point;

use super::rows::{RowLines, draw_rows};
use super::ticks::{Ticks, ticks};
use super::{Drawing, Frame, LINE, MARGIN, Page, Rect, SMALL};
use crate::plot::{Axis, Figure, Ink, Panel, Part, Range, Vertical};

// Lengths in type sizes.
/// Between a frame and its ticks' labels, and between those and the title.
const GAP: f64 = 0.35;
/// What a label above or below a level needs.
const LABEL_ROOM: f64 = 1.85;
/// On a page this wide, titles that are too long for their panels lie level, in a column of this width.
const WIDE_PAGE: f64 = 42.0;
const LEVEL_TITLE: f64 = 8.5;
/// The greatest share of the page for the names of lanes: of queues, and of parameters.
const MOST_FOR_QUEUES: f64 = 0.22;
const MOST_FOR_PARAMETERS: f64 = 0.4;

/// One panel's y axis.
pub(super) struct Side {
    title: Vec<String>,
    /// `None` for lanes and rows.
    scale: Option<(Range, Ticks)>,
    /// Of its ticks' labels or its lanes' names.
    width: f64,
}

pub(super) struct Gutter {
    pub sides: Vec<Side>,
    /// From the page's edge to the frames.
    pub width: f64,
    is_turned: bool,
    /// The widest label of a tick.
    ticks: f64,
}

/// An axis's range, widened until the levels that want labels have room for them.
fn padded_range(axis: &Axis, height: f64, em: f64) -> Range {
    let Range { low, high } = axis.range;
    let [below, above] = axis.labelled.map(|level| level.map_or(0.0, |_| (LABEL_ROOM * em / height).min(0.3)));
    let [floor, ceiling] = [axis.labelled[0].unwrap_or(low), axis.labelled[1].unwrap_or(high)];
    let length = ((ceiling - floor) / (1.0 - below - above)).max(high - low);
    Range::new(low.min(floor - below * length), high.max(ceiling + above * length))
}

/// What the user calls a panel's y axis, if anything.
fn own_title<'a>(figure: &'a Figure, id: &str) -> &'a str {
    figure.finish.y_titles.get(id).map_or("", String::as_str)
}

/// A panel's title, with its unit.
pub(super) fn title_of(figure: &Figure, panel: &Panel, id: &str) -> String {
    match &panel.y {
        Vertical::Scale(axis) => ticks(axis, own_title(figure, id), 1.0, |_| 1.0).heading,

        _ => panel.name().to_owned(),
    }
}

/// Whether a title fits along a panel of this height, in two lines at most.
pub(super) fn fits(title: &str, page: Page, height: f64) -> bool {
    let lines = page.wrapped(title, page.type_size, height - GAP * page.type_size);
    lines.len() <= 2 && lines.iter().all(|line| !line.ends_with('…') || title.contains('…'))
}

/// In so many lines at most.
fn set(title: &str, page: Page, room: f64, most: usize) -> Vec<String> {
    let mut lines = page.wrapped(title, page.type_size, room);
    if lines.len() > most {
        // The end has the unit, so the cut comes before it.
        let last = lines.split_off(lines.len() - 1);
        let rest = lines.split_off(most.saturating_sub(2));
        lines.extend((most > 1).then(|| page.elided(&rest.join(" "), page.type_size, room)).into_iter().chain(last));
    }
    lines
}

impl Gutter {
    /// `labelled` tells which panels have their names beside their curves.
    pub fn of(figure: &Figure, ids: &[String], heights: &[f64], labelled: &[bool], page: Page) -> Self {
        let em = page.type_size;
        let widest = |labels: &mut dyn Iterator<Item = &String>, size: f64| {
            labels.map(|label| page.measure(label, size)).fold(0.0, f64::max)
        };
        let mut sides = Vec::new();
        for (index, panel) in figure.panels.iter().enumerate() {
            let height = heights[index];
            let title = title_of(figure, panel, &ids[index]);
            sides.push(match &panel.y {
                Vertical::Scale(axis) => {
                    let range = if labelled[index] { padded_range(axis, height, em) } else { axis.range };
                    let own = own_title(figure, &ids[index]);
                    let ticks = ticks(&Axis { range, ..axis.clone() }, own, height, |_| {
                        (height / 7.0).clamp(1.4 * em, 3.2 * em)
                    });
                    let width = widest(&mut ticks.values.iter().map(|tick| &tick.1), SMALL * em);
                    // On the screen in whole steps, so that the frames stay put while the labels change a little.
                    let width = if page.interactive { (width / em).max(2.4).ceil() * em } else { width };
                    Side { title: vec![ticks.heading.clone()], scale: Some((range, ticks)), width }
                }
                Vertical::Lanes(names) => {
                    let lines: Vec<String> = names
                        .iter()
                        .flat_map(|name| lane_name(panel.id, name, page, height / names.len() as f64))
                        .collect();
                    Side { title: vec![title], scale: None, width: widest(&mut lines.iter(), SMALL * em) }
                }
                Vertical::Rows(_) | Vertical::Map(_) | Vertical::Port(_) => {
                    Side { title: vec![title], scale: None, width: 0.0 }
                }
            });
        }
        let all_fit = sides.iter().zip(heights).all(|(side, &height)| fits(&side.title[0], page, height));
        let is_turned = all_fit || page.width < WIDE_PAGE * em;
        for (side, &height) in sides.iter_mut().zip(heights) {
            side.title = if is_turned {
                set(&side.title[0], page, height - GAP * em, 3)
            } else {
                set(&side.title[0], page, LEVEL_TITLE * em, ((height / em / LINE) as usize).max(1))
            };
        }
        let ticks = sides.iter().filter(|side| side.scale.is_some()).map(|side| side.width).fold(0.0, f64::max);
        let mut gutter = Self { sides, width: 0.0, is_turned, ticks };
        // On paper the title of lanes takes no room of its own, as their names say what they are.
        let needed = gutter.sides.iter().map(|side| {
            if side.scale.is_some() || page.interactive {
                gutter.title_reach(side, page)
            } else {
                side.width + GAP * em
            }
        });
        gutter.width = needed.fold(0.0, f64::max) + MARGIN * em;
        gutter
    }

    /// From a frame to the near side of its title.
    fn title_distance(&self, side: &Side, page: Page) -> f64 {
        side.width.max(self.ticks) + 2.0 * GAP * page.type_size
    }

    /// From a frame to the far side of its title.
    fn title_reach(&self, side: &Side, page: Page) -> f64 {
        let em = page.type_size;
        match self.is_turned {
            _ if side.title.is_empty() => side.width + GAP * em,
            true => self.title_distance(side, page) + (side.title.len() as f64 * LINE - 0.05) * em,
            false => {
                side.width + 2.5 * GAP * em + side.title.iter().map(|line| page.measure(line, em)).fold(0.0, f64::max)
            }
        }
    }
}

/// In two lines if the lane is tall enough and the name is long.
fn lane_name(panel: Part, name: &str, page: Page, height: f64) -> Vec<String> {
    let size = SMALL * page.type_size;
    let room = page.width * if panel == Part::Effects { MOST_FOR_PARAMETERS } else { MOST_FOR_QUEUES };
    let lines = page.wrapped(name, size, room);
    if lines.len() == 2 && height >= 2.0 * LINE * size { lines } else { vec![page.elided(name, size, room)] }
}

/// Gives a frame its y axis, and writes what stands left of it.
pub(super) fn draw_y_axis(
    drawing: &mut Drawing,
    frame: &mut Frame,
    panel: &Panel,
    gutter: &Gutter,
    side: &Side,
    held_rows: &[RowLines],
) {
    match (&panel.y, &side.scale) {
        (_, Some((range, ticks))) => draw_scale(drawing, frame, *range, ticks),
        (Vertical::Lanes(names), _) => draw_lanes(drawing, frame, names),
        (Vertical::Rows(rows), _) => draw_rows(drawing, frame, rows, held_rows),
        (Vertical::Scale(_), None) | (Vertical::Map(_) | Vertical::Port(_), _) => {}
    }
    let page = drawing.page;
    let em = drawing.page.type_size;
    let area = frame.area;
    drawing.notes.push((Rect { x0: 0.0, x1: area.x0, ..area }, panel.id.meaning().to_owned()));
    if gutter.title_reach(side, page) + MARGIN * em > area.x0 + 0.01 {
        return;
    }
    let count = side.title.len() as f64;
    let middle = area.center().y;
    for (index, line) in side.title.iter().cloned().enumerate() {
        let offset = (index as f64 + 0.5 - count / 2.0) * LINE * em;
        drawing.write(if gutter.is_turned {
            let x = area.x0 - gutter.title_distance(side, page) - (count * LINE - 0.05) * em / 2.0;
            page.text(line, Point::new(x + offset, middle), 0.5, 1.0, Ink::Text).turned()
        } else {
            page.text(line, Point::new(MARGIN * em, middle + offset), 0.0, 1.0, Ink::Text)
        });
    }
}

fn draw_scale(drawing: &mut Drawing, frame: &mut Frame, range: Range, ticks: &Ticks) {
    let em = drawing.page.type_size;
    let area = frame.area;
    frame.y = range;
    frame.units[1] = ticks.unit.size();
    frame.grid[1] = ticks.values.iter().map(|tick| tick.0).collect();
    let mut free_above = f64::MAX;
    for (value, label) in &ticks.values {
        // A label may reach a little past its frame, but not into the next one's.
        let y = frame.to_page([0.0, *value]).y.max(area.y0 + 0.36 * em).min(area.y1 - 0.22 * em);
        if y > free_above {
            continue;
        }
        free_above = y - 0.8 * em;
        drawing.write(drawing.page.text(
            label.clone(),
            Point::new(area.x0 - GAP * em, y),
            1.0,
            SMALL,
            drawing.axis_ink(),
        ));
    }
}

fn draw_lanes(drawing: &mut Drawing, frame: &mut Frame, names: &[String]) {
    let page = drawing.page;
    let em = drawing.page.type_size;
    let area = frame.area;
    let height = area.height() / names.len() as f64;
    frame.y = Range::new(0.0, names.len() as f64);
    frame.bands = (0..names.len()).map(|lane| [lane, lane + 1].map(|edge| area.y0 + edge as f64 * height)).collect();
    frame.grid[1] = (1..names.len()).map(|lane| lane as f64).collect();
    let scale = SMALL.min(height / em / 1.13);
    for (name, [top, bottom]) in names.iter().zip(&frame.bands) {
        let lines = lane_name(frame.id, name, page, height);
        let first = top.midpoint(*bottom) - (lines.len() - 1) as f64 * LINE * scale * em / 2.0;
        for (index, line) in lines.into_iter().enumerate() {
            let at = Point::new(area.x0 - GAP * em, first + index as f64 * LINE * scale * em);
            drawing.write(page.text(line, at, 1.0, scale, Ink::Text));
        }
    }
}
