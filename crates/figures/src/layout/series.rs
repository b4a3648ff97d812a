//! A panel's marks as they are drawn: each name once, and curves that coincide as one curve.

use crate::plot::{DataPoint, Geometry, Mark, Panel, Part, Range, Vertical, clipped, numbered};

/// Curves are the same if they differ by no more than this share of the view, which is the noise of floats.
const NOISE: f64 = 1e-10;

pub(super) struct Series<'a> {
    pub mark: &'a Mark,
    /// With the names of the curves that it stands for. Empty if an earlier series has the same.
    pub name: String,
    /// That of its label, if it may have one.
    pub id: String,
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

/// Gives the name of each curve that lies on an earlier one to that one, and drops it.
fn merge(all: &mut Vec<Series<'_>>, x: Range, y: Range) {
    let is_curve = |series: &Series<'_>| !series.name.is_empty() && series.mark.tag.is_empty() && !series.mark.hidden;
    let mut curves: Vec<usize> = (0..all.len()).filter(|&index| is_curve(&all[index])).collect();
    // What was pinned lies behind the rest, but gives way to it.
    curves.sort_by_key(|&index| all[index].mark.id == Part::Pinned);
    let mut distinct = Vec::<(usize, Vec<Vec<DataPoint>>)>::new();
    let mut dropped = vec![false; all.len()];
    for index in curves {
        let corners = corners(all[index].mark, x, y);
        let mut same_group =
            distinct.iter().filter(|(other, _)| all[*other].mark.merge_group == all[index].mark.merge_group);
        match same_group.find(|(_, known)| !corners.is_empty() && are_the_same(known, &corners)) {
            Some(&(first, _)) => {
                all[first].name = format!("{} = {}", all[first].name, all[index].name);
                all[first].is_highlighted |= all[index].is_highlighted;
                dropped[index] = true;
            }
            None => distinct.push((index, corners)),
        }
    }
    let mut dropped = dropped.into_iter();
    all.retain(|_| dropped.next() == Some(false));
}

/// `id` is the panel's.
pub(super) fn of<'a>(panel: &'a Panel, id: &str, x: Range, keeps_hidden: bool) -> Vec<Series<'a>> {
    let may_have_label =
        |mark: &Mark| matches!(panel.y, Vertical::Scale(_)) && !(mark.name.is_empty() && mark.tag.is_empty());
    let mut ids = numbered(panel.marks.iter().filter(|mark| may_have_label(mark)).map(|mark| mark.id)).into_iter();
    let series = |mark: &'a Mark| {
        let own = may_have_label(mark).then(|| ids.next()).flatten();
        let id = own.map(|own| format!("{id}.{own}")).unwrap_or_default();
        Series { mark, name: mark.name.clone(), id, is_highlighted: mark.is_highlighted }
    };
    let mut all: Vec<Series<'a>> = panel.marks.iter().map(series).collect();
    all.retain(|series| keeps_hidden || !series.mark.hidden);
    if let Vertical::Scale(axis) = &panel.y {
        merge(&mut all, x, axis.range);
    }
    let mut names = std::collections::HashSet::new();
    for series in all.iter_mut().filter(|series| !series.name.is_empty()) {
        if !names.insert(series.name.clone()) {
            series.name.clear();
        }
    }
    all
}
