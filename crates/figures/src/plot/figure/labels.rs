//! The ids of a figure's labels, and a user's own words for them.

use std::collections::BTreeMap;

use super::{Figure, Geometry, Ink, Mark, Panel, Part, Vertical, numbered, plain, typed};

/// A label as Lastbit words it.
#[derive(Clone, Debug)]
pub struct UsualLabel {
    pub id: String,
    pub words: String,
    /// Whether its series is hidden.
    pub is_hidden: bool,
}

struct Rewording<'a> {
    own: &'a BTreeMap<String, String>,
    panel: String,
    found: Vec<UsualLabel>,
}

impl Rewording<'_> {
    fn reword(&mut self, id: &str, words: &mut String, is_hidden: bool) {
        let id = format!("{}.{id}", self.panel);
        if words.is_empty() {
            return;
        }
        let usual = self.own.get(&id).map(|own| std::mem::replace(words, typed(own.trim())));
        self.found.push(UsualLabel { id, words: usual.unwrap_or_else(|| words.clone()), is_hidden });
    }

    /// A name that several marks share is one label, with the first one's id.
    fn marks(&mut self, marks: &mut Vec<Mark>) {
        let mut name_ids = BTreeMap::<String, String>::new();
        for mark in marks.iter_mut() {
            let own_id = if mark.tag.is_empty() { mark.label_id.clone() } else { format!("{}.name", mark.label_id) };
            self.reword(&mark.label_id, &mut mark.tag, mark.hidden);
            let name_id = name_ids.entry(mark.name.clone()).or_insert(own_id);
            self.reword(name_id, &mut mark.name, mark.hidden);
        }
        if marks.iter().any(|mark| !mark.name.is_empty()) {
            let id = format!("{}.legend", self.panel);
            let heading = self.own.get(&id).map(|own| typed(own.trim()));
            marks.splice(0..0, heading.map(|own| Mark::new(Part::Formulas, Ink::Text, Geometry::Caption).named(own)));
            self.found.push(UsualLabel { id, words: "the legend".into(), is_hidden: false });
        }
    }

    fn side(&mut self, side: &mut Vertical) {
        match side {
            Vertical::Scale(_) => {}
            Vertical::Lanes(names) => names.iter_mut().for_each(|name| self.reword(&plain(name), name, false)),
            Vertical::Rows(rows) => {
                for row in rows {
                    self.reword(&row.id, &mut row.left, false);
                    self.reword(&format!("{}.value", row.id), &mut row.right.text, false);
                    self.reword(&format!("{}.formula", row.id), &mut row.below.text, false);
                }
            }
            Vertical::Port(picture) => {
                self.reword("instant", &mut picture.instant, false);
                for queue in &mut picture.queues {
                    let id = queue.name.clone();
                    self.reword(&id, &mut queue.name, false);
                    self.reword(&format!("{id}.flows"), &mut queue.flows, false);
                    self.reword(&format!("{id}.status"), &mut queue.status, false);
                    if let Some(gauge) = &mut queue.gauge {
                        self.reword(&format!("{id}.gauge"), &mut gauge.name, false);
                        self.reword(&format!("{id}.value"), &mut gauge.reading, false);
                    }
                }
                self.reword("link", &mut picture.link, false);
                self.reword("activity", &mut picture.activity, false);
                self.reword("delivered", &mut picture.delivered, false);
            }
            Vertical::Map(map) => {
                self.reword("caption", &mut map.caption, false);
                for node in &mut map.nodes {
                    self.reword(&node.name.clone(), &mut node.name, false);
                }
                for (number, link) in (1..).zip(&mut map.links) {
                    self.reword(&format!("link-{number}"), &mut link.tag, false);
                }
            }
        }
    }
}

impl Panel {
    /// Numbers the marks that have words. Beside a scale each has a place of its own, and elsewhere those with the
    /// same words share an id.
    pub(crate) fn identify_labels(&mut self) {
        let is_placed = matches!(self.y, Vertical::Scale(_));
        let is_alike =
            |left: &Mark, right: &Mark| left.id == right.id && left.name == right.name && left.tag == right.tag;
        let mut firsts: Vec<usize> = Vec::new();
        let mut members: Vec<(usize, usize)> = Vec::new();
        for (index, mark) in
            self.marks.iter().enumerate().filter(|(_, mark)| !(mark.name.is_empty() && mark.tag.is_empty()))
        {
            let known = firsts.iter().position(|&first| !is_placed && is_alike(&self.marks[first], mark));
            members.push((index, known.unwrap_or(firsts.len())));
            firsts.extend(known.is_none().then_some(index));
        }
        let ids = numbered(firsts.iter().map(|&first| self.marks[first].id));
        for (index, group) in members {
            self.marks[index].label_id.clone_from(&ids[group]);
        }
    }
}

impl Figure {
    /// Gives its labels the words that its finish has for them.
    pub(crate) fn reword(&mut self) {
        let ids = self.panel_ids();
        let mut rewording = Rewording { own: &self.finish.labels, panel: String::new(), found: Vec::new() };
        for (id, panel) in ids.into_iter().zip(&mut self.panels) {
            rewording.panel = id;
            rewording.side(&mut panel.y);
            rewording.marks(&mut panel.marks);
        }
        if let Some(bar) = &mut self.colour_bar {
            rewording.reword("colour-bar", &mut bar.title, false);
        }
        let mut seen = std::collections::BTreeSet::new();
        rewording.found.retain(|label| seen.insert(label.id.clone()));
        self.usual_labels = rewording.found;
    }
}
