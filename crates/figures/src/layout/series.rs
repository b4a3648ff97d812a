//! A panel's marks as they are drawn: each name once, and curves that coincide as one curve.

use crate::plot::{DataPoint, Figure, Geometry, Mark, Panel, Part, Range, Vertical, clipped};

/// Curves are the same if they differ by no more than this share of the view, which is the noise of floats.
const NOISE: f64 = 1e-10;

pub(super) struct Series<'a> {
    pub mark: &'a Mark,
    /// With the names of the curves that it stands for. Empty if an earlier series has the same.
    pub name: String,
    /// That of its label, if it may have one.
    pub id: String,
    is_renamed: bool,
    pub is_highlighted: bool,
}

/// A curve's corners in view, as shares of the view, without the points that lie on a straight stretch.
fn corners(mark: &Mark, x: Range, y: Range) -> Vec<Vec<DataPoint>> {
    let Geometry::Lines(runs, ..) = &mark.geometry else { return Vec::new() };
    let straightened = |part: Vec<DataPoint>| {
        let mut corners: Vec<DataPoint> = Vec::new();
        for next in part.into_iter().map(|point| [x.share(point[0]), y.share(point[1])]) {
            if let [.., from, via] = corners[..] {
                let direct = [next[0] - from[0], next[1] - from[1]];
                let detour = [via[0] - from[0], via[1] - from[1]];
                if (direct[0] * detour[1] - direct[1] * detour[0]).abs() <= NOISE * direct[0].hypot(direct[1]) {
                    corners.pop();
                }
            }
            corners.push(next);
        }
        corners
    };
    let everything = Range { low: f64::MIN, high: f64::MAX };
    runs.iter().flat_map(|run| clipped(run, x, everything)).map(straightened).collect()
}

fn are_the_same(left: &[Vec<DataPoint>], right: &[Vec<DataPoint>]) -> bool {
    let is_near = |(left, right): (&f64, &f64)| (left - right).abs() <= NOISE * left.abs().max(1.0);
    left.iter().map(Vec::len).eq(right.iter().map(Vec::len))
        && left.iter().flatten().flatten().zip(right.iter().flatten().flatten()).all(is_near)
}

/// Gives the name of each curve that lies on an earlier one to that one, and drops it. A user's own name wins.
fn merge(all: &mut Vec<Series<'_>>, figure: &Figure, y: Range) {
    let is_curve = |series: &Series<'_>| {
        let is_named = !series.name.is_empty() || series.is_renamed;
        is_named && series.mark.tag.is_empty() && !series.mark.hidden && series.mark.id != Part::Pinned
    };
    let curves: Vec<usize> = (0..all.len()).filter(|&index| is_curve(&all[index])).collect();
    let mut distinct = Vec::<(usize, Vec<Vec<DataPoint>>)>::new();
    let mut dropped = vec![false; all.len()];
    for index in curves {
        let corners = corners(all[index].mark, figure.x.range, y);
        let mut same_group =
            distinct.iter().filter(|(other, _)| all[*other].mark.merge_group == all[index].mark.merge_group);
        let Some(&(first, _)) = same_group.find(|(_, known)| !corners.is_empty() && are_the_same(known, &corners))
        else {
            distinct.push((index, corners));
            continue;
        };
        let name = std::mem::take(&mut all[index].name);
        match (all[first].is_renamed, all[index].is_renamed) {
            _ if name.is_empty() => {}
            (false, true) => all[first].name = name,
            (true, true) if all[first].name.is_empty() => all[first].name = name,
            (false, false) if figure.is_terse => {}
            (true, false) => {}
            _ => all[first].name += &format!(" = {name}"),
        }
        all[first].is_renamed |= all[index].is_renamed;
        all[first].is_highlighted |= all[index].is_highlighted;
        dropped[index] = true;
    }
    let mut dropped = dropped.into_iter();
    all.retain(|_| dropped.next() == Some(false));
}

/// `id` is the panel's.
pub(super) fn of<'a>(figure: &Figure, panel: &'a Panel, id: &str, keeps_hidden: bool) -> Vec<Series<'a>> {
    let series = |mark: &'a Mark| {
        let may_have_label = matches!(panel.y, Vertical::Scale(_)) && !mark.label_id.is_empty();
        let id = if may_have_label { format!("{id}.{}", mark.label_id) } else { String::new() };
        let is_renamed = figure.finish.labels.contains_key(&id);
        Series { mark, name: mark.name.clone(), id, is_renamed, is_highlighted: mark.is_highlighted }
    };
    let mut all: Vec<Series<'a>> = panel.marks.iter().map(series).collect();
    all.retain(|series| keeps_hidden || !series.mark.hidden);
    if let Vertical::Scale(axis) = &panel.y {
        merge(&mut all, figure, axis.range);
    }
    let mut names = std::collections::HashSet::new();
    for series in all.iter_mut().filter(|series| !series.name.is_empty()) {
        if !names.insert(series.name.clone()) {
            series.name.clear();
        }
    }
    all
}
