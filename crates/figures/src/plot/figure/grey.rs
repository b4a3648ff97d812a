//! Dashes and hatching that tell series apart without colour.

use std::collections::BTreeMap;

use super::{Dash, Fill, Geometry, Mark, Panel};

impl Panel {
    pub fn tell_apart(&mut self) {
        self.dash_apart();
        self.hatch_apart();
    }

    /// Of areas that have one fill under different names, each after the first takes a fill that no other has.
    fn hatch_apart(&mut self) {
        let is_named = |mark: &&mut Mark| !mark.name.is_empty() && !mark.hidden;
        let mut areas: Vec<(&String, &mut Fill)> = self
            .marks
            .iter_mut()
            .filter(is_named)
            .filter_map(|mark| match &mut mark.geometry {
                Geometry::Boxes(_, fill) => Some((&mark.name, fill)),
                _ => None,
            })
            .collect();
        let used: Vec<Fill> = areas.iter().map(|(_, fill)| **fill).collect();
        let all = [Fill::Upright, Fill::Level, Fill::Crossed, Fill::Hatched, Fill::BackHatched, Fill::Light];
        let mut free = all.into_iter().filter(|fill| !used.contains(fill));
        let mut given = BTreeMap::<&String, Fill>::new();
        for (name, fill) in &mut areas {
            let is_taken = given.values().any(|other| other == *fill);
            **fill = *given.entry(name).or_insert_with(|| is_taken.then(|| free.next()).flatten().unwrap_or(**fill));
        }
    }

    /// Each solid curve after the first takes dashes that no other has.
    fn dash_apart(&mut self) {
        let dash_of = |mark: &Mark| if let Geometry::Lines(_, dash, _) = mark.geometry { Some(dash) } else { None };
        let used: Vec<Dash> = self.marks.iter().filter_map(dash_of).collect();
        let mut free = [1, 3, 4, 6].map(Dash).into_iter().filter(|dash| !used.contains(dash));
        let curves = self.marks.iter_mut().filter(|mark| !mark.name.is_empty() && !mark.hidden);
        let solid = curves.filter_map(|mark| match &mut mark.geometry {
            Geometry::Lines(_, dash @ Dash::SOLID, width) if *width >= 1.0 => Some(dash),
            _ => None,
        });
        for dash in solid.skip(1) {
            *dash = free.next().unwrap_or(Dash::SOLID);
        }
    }
}
