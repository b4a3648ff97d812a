//! The qdiscs that stand on each device as the commands add, change and delete them.

use std::rc::Rc;

use lastbit_engine::model::scenario::MOST_PORTS;

use super::bands::bands;
use super::command::{Call, Object, Verb};
use super::ethtool::{Action, Ethtool, Link};
use super::qdisc::{Parent, Qdisc, parent};
use super::words::Words;
use crate::Error;
use crate::shell::{Machine, Word};

const MOST_QDISCS: usize = 256;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Device {
    /// Its namespace or host, and its name as the text has it.
    key: (String, String),
    /// For a port. Of an unknown, it is the name of the variable.
    pub name: String,
    pub qdiscs: Vec<Rc<Qdisc>>,
    pub link: Link,
    /// The first line with a `tc class` that is not read.
    pub class: Option<usize>,
    /// The first line with a `tc filter` that may do more than classify: on a qdisc, and on the device's egress hook.
    pub filter: Option<usize>,
    pub hook: Option<usize>,
    /// The last line that gave the root a new child, unless the root's command has come again since.
    pub late_child: Option<usize>,
    /// The line that set a qdisc anew without deleting the old one, and the line of that one.
    pub replaced: Option<[usize; 2]>,
}

#[derive(Clone, Default)]
pub(super) struct Devices {
    all: Vec<Rc<Device>>,
    /// `tc qdisc show dev eth0` names the device for the lines that it prints.
    last_named: Option<Rc<Device>>,
    /// The last line that took a modelled root away.
    pub removed_on: Option<usize>,
}

/// Two branches of a script are the same if they leave the same qdiscs.
impl PartialEq for Devices {
    fn eq(&self, other: &Self) -> bool {
        self.all == other.all
    }
}

impl Device {
    fn named(place: String, word: Option<&Word>) -> Self {
        let text = word.map_or("egress", |word| &word.text);
        let holder = word.and_then(|word| word.missing.as_ref()).map(|missing| &missing.name[..]);
        let is_plain = |name: &&str| !name.contains(['(', '{', '*']);
        let name = [Some(text), holder].into_iter().flatten().find(is_plain).unwrap_or("device");
        let name = name.trim_start_matches('$').trim_matches(['<', '>', '(', ')']).replace(char::is_control, " ");
        let name = if name.parse::<u8>().is_ok() && holder.is_some() {
            format!("device {name}")
        } else {
            format!("{name:.60}")
        };
        Self { key: (place, text.to_owned()), name, ..Self::default() }
    }

    pub fn place(&self) -> &str {
        &self.key.0
    }

    pub fn is_called(&self, name: &str) -> bool {
        self.name == name || self.key.1 == name
    }

    pub fn root(&self) -> Option<&Qdisc> {
        self.qdiscs.iter().find(|qdisc| qdisc.parent == Some(Parent::Root)).map(Rc::as_ref)
    }

    /// The qdisc that another hangs on. A root without a handle gets one from the kernel, which may be any.
    pub fn above(&self, qdisc: &Qdisc) -> Option<&Qdisc> {
        let Some(Parent::Class(major, _)) = &qdisc.parent else { return None };
        let named =
            self.qdiscs.iter().find(|other| other.handle.as_ref() == Some(major) && other.parent != qdisc.parent);
        named.map(Rc::as_ref).or_else(|| self.root().filter(|root| root.handle.is_none() || major == "0"))
    }

    /// From the qdisc itself up to the root, or as far as that is known.
    pub fn ancestry<'d>(&'d self, qdisc: &'d Qdisc) -> impl Iterator<Item = &'d Qdisc> {
        std::iter::successors(Some(qdisc), |qdisc| self.above(qdisc)).take(8)
    }

    /// The root's hardware queue or band, from 0, that a qdisc is below.
    pub fn queue_of(&self, qdisc: &Qdisc) -> Option<i64> {
        let is_child_of_root = |link: &&Qdisc| self.above(link).is_some_and(|above| above.parent == Some(Parent::Root));
        match self.ancestry(qdisc).find(is_child_of_root)?.parent {
            Some(Parent::Class(_, minor)) if minor > 0 => Some(i64::from(minor) - 1),
            _ => None,
        }
    }

    fn is_at(&self, qdisc: &Qdisc, new: &Qdisc) -> bool {
        match (&qdisc.parent, &new.parent) {
            (_, None) => new.handle.is_some() && qdisc.handle == new.handle,
            (Some(Parent::Class(_, minor)), Some(Parent::Class(_, other))) if minor == other => {
                qdisc.parent == new.parent || self.above(qdisc).is_some_and(|above| Some(above) == self.above(new))
            }
            (own, other) => own == other,
        }
    }

    /// With all that is below it.
    fn remove(&mut self, old: &Qdisc) {
        let stays = |qdisc: &&Rc<Qdisc>| {
            old.parent != Some(Parent::Root) && self.ancestry(qdisc).all(|above| above.parent != old.parent)
        };
        self.qdiscs = self.qdiscs.iter().filter(stays).cloned().collect();
    }

    fn apply(&mut self, verb: Verb, mut new: Qdisc) -> Result<(), Error> {
        let old = self.qdiscs.iter().find(|qdisc| self.is_at(qdisc, &new)).cloned();
        if self.above(&new).is_some_and(|above| above.parent == Some(Parent::Root)) && !new.is_shown {
            let is_change = old.as_ref().is_some_and(|old| old.kind == new.kind) && verb != Verb::Delete;
            self.late_child = if is_change { self.late_child } else { Some(new.line) };
        } else if new.parent == Some(Parent::Root) && !new.is_shown {
            self.late_child = None;
        }
        if verb == Verb::Delete {
            if let Some(old) = &old {
                self.remove(old);
            }
            if new.parent == Some(Parent::Root) {
                let Self { key, name, link, hook, .. } = std::mem::take(self);
                *self = Self { key, name, link, hook, ..Self::default() };
            }
            return Ok(());
        }
        new.parent = new.parent.or(old.as_ref().and_then(|old| old.parent.clone()));
        match (&new.parent, &old) {
            // Such as `ingress`, or a sentence that only speaks of the command.
            _ if new.kind.is_empty() => return Ok(()),
            (None, _) if !new.is_modelled() => return Ok(()),
            (None, _) => return self.apply(verb, Qdisc { parent: Some(Parent::Root), ..new }),
            (Some(parent), Some(old)) if old.is_modelled() && **old != (Qdisc { line: old.line, ..new.clone() }) => {
                let is_root = *parent == Parent::Root;
                let is_unasked = match verb {
                    Verb::Add => true,
                    Verb::Replace => is_root,
                    // mqprio cannot be changed.
                    Verb::Change => old.kind == "mqprio",
                    _ => is_root && old.is_shown && new.is_shown,
                };
                self.replaced = if is_unasked { Some([new.line, old.line]) } else { self.replaced };
            }
            _ => {}
        }
        if new.is_shown && new.parent == Some(Parent::Root) && old.is_some() {
            // A new listing has all the children again.
            self.qdiscs.retain(|qdisc| !qdisc.is_shown || qdisc.parent == new.parent);
        }
        let place = old.as_ref().and_then(|old| self.qdiscs.iter().position(|qdisc| qdisc == old));
        match place.zip(old) {
            Some((place, old))
                if old.kind == new.kind
                    && (new.handle.is_none() || old.handle.is_none() || new.handle == old.handle) =>
            {
                if verb != Verb::Add {
                    new.inherit(&old);
                }
                self.qdiscs[place] = Rc::new(new);
            }
            _ if self.qdiscs.len() >= MOST_QDISCS => {
                return Err(new.refusal(format!("the device has more qdiscs than the limit of {MOST_QDISCS}")));
            }
            other => {
                if let Some((_, old)) = &other {
                    self.remove(old);
                }
                self.qdiscs.push(Rc::new(new));
            }
        }
        Ok(())
    }

    /// `tc class change … classid 1:2 ets quantum 900`. Returns false for any other class.
    fn set_quantum(&mut self, command: &[Word]) -> Result<bool, Error> {
        let after = |key: &str| Some(Words::new(&command[command.iter().position(|word| word.text == key)? + 1..]));
        let (Some(mut class), Some(mut quantum), Some(_)) = (after("classid"), after("quantum"), after("ets")) else {
            return Ok(false);
        };
        let (Parent::Class(major, band), quantum) = (parent("classid", &mut class)?, quantum.number("quantum")?) else {
            return Ok(false);
        };
        let is_meant = |qdisc: &&mut Rc<Qdisc>| qdisc.kind == "ets" && qdisc.handle.as_ref() == Some(&major);
        let Some(ets) = self.qdiscs.iter_mut().find(is_meant).map(Rc::make_mut) else { return Ok(false) };
        let mut quanta: Vec<i64> = bands(ets)?.into_iter().flatten().collect();
        let place = usize::try_from(i64::from(band) - 1 - ets.strict).ok();
        let Some(old) = place.and_then(|place| quanta.get_mut(place)) else { return Ok(false) };
        *old = quantum;
        ets.quanta = quanta;
        Ok(true)
    }
}

/// Whether a filter only picks a class or a priority, or is on the way in, where it does not bear on this port.
fn is_harmless(filter: &[Word]) -> bool {
    let is_inbound = filter.iter().any(|word| word.text == "ingress" || word.text.starts_with("ffff:"));
    let acts = filter.iter().any(|word| ["police", "bpf"].contains(&&word.text[..]))
        || filter.windows(2).any(|pair| pair[0].text == "action" && pair[1].text != "skbedit");
    is_inbound || !acts
}

impl Devices {
    /// Those with a qdisc that is modelled, in the order of the text.
    pub fn configured(&self) -> Vec<&Device> {
        self.all.iter().filter(|device| device.qdiscs.iter().any(|qdisc| qdisc.is_modelled())).map(Rc::as_ref).collect()
    }

    /// The qdiscs on a device's VLANs, which a packet passes first.
    pub fn stacked_on<'d>(&'d self, device: &'d Device) -> impl Iterator<Item = (&'d Device, &'d Qdisc)> {
        let is_its_vlan = move |other: &&Rc<Device>| {
            let is_named_so = other.name.starts_with(&format!("{}.", device.name)) || other.name.starts_with("vlan");
            is_named_so && other.place() == device.place() && other.key != device.key
        };
        self.all.iter().filter(is_its_vlan).flat_map(|vlan| vlan.qdiscs.iter().map(move |qdisc| (&**vlan, &**qdisc)))
    }

    fn change(&mut self, blank: &Device, change: impl FnOnce(&mut Device) -> Result<(), Error>) -> Result<(), Error> {
        let place = self.all.iter().position(|device| device.key == blank.key).unwrap_or(self.all.len());
        if place == MOST_PORTS {
            return Err(Error::new(format!("the text sets up more devices than the limit of {MOST_PORTS}")));
        }
        if place == self.all.len() {
            self.all.push(Rc::new(blank.clone()));
        }
        change(Rc::make_mut(&mut self.all[place]))?;
        if *self.all[place] == *blank {
            self.all.remove(place);
        }
        Ok(())
    }

    /// Returns whether it only asks.
    fn ethtool(&mut self, call: &Ethtool<'_>) -> Result<bool, Error> {
        // What is printed comes from where the last command ran.
        let place = self
            .last_named
            .as_ref()
            .filter(|_| call.action == Action::Shown)
            .map_or(&call.place[..], |named| named.place());
        let blank = Rc::new(Device::named(place.to_owned(), Some(call.device)));
        self.change(&blank, |device| {
            device.link.apply(call)?;
            // Queues that are set up before the qdisc are there for it.
            device.link.has_set_channels &= device.root().is_some();
            Ok(())
        })?;
        if call.action == Action::Ask {
            self.last_named = Some(blank);
        }
        Ok(call.action == Action::Ask)
    }
}

impl Machine for Devices {
    fn knows(command: &[Word]) -> bool {
        Call::of(command).is_some() || Ethtool::of(command).is_some()
    }

    fn execute(&mut self, command: &[Word]) -> Result<bool, Error> {
        let Some(call) = Call::of(command) else {
            return Ethtool::of(command).map_or(Ok(false), |call| self.ethtool(&call));
        };
        let blank = match (call.device(), &self.last_named) {
            (None, Some(named)) if call.verb != Verb::Show => named.clone(),
            // What is printed comes from where the last command ran.
            (word, Some(named)) if call.verb == Verb::Shown => Rc::new(Device::named(named.place().to_owned(), word)),
            (word, _) => Rc::new(Device::named(call.place.clone(), word)),
        };
        self.last_named = Some(blank.clone());
        let line = call.words.first().map_or(0, |word| word.line);
        let outcome = match (call.object, call.verb) {
            (_, Verb::Show) | (Object::Class | Object::Filter, Verb::Delete) => Ok(()),
            (_, Verb::Unknown) => Words::new(call.words).value("tc", "add, change, replace or delete", |_| None),
            (Object::Qdisc, verb) => {
                let qdisc = Qdisc::of(verb, call.words)?;
                let before = self.configured().len();
                self.change(&blank, |device| device.apply(verb, qdisc))?;
                self.removed_on = if self.configured().len() < before { Some(line) } else { self.removed_on };
                Ok(())
            }
            (Object::Class, _) => self.change(&blank, |device| {
                if !device.set_quantum(call.words)? {
                    device.class.get_or_insert(line);
                }
                Ok(())
            }),
            (Object::Filter, _) if is_harmless(call.words) => Ok(()),
            (Object::Filter, _) => self.change(&blank, |device| {
                let is_on_hook = call.words.iter().any(|word| word.text == "egress");
                let first = if is_on_hook { &mut device.hook } else { &mut device.filter };
                first.get_or_insert(line);
                Ok(())
            }),
        };
        outcome.map(|()| call.verb == Verb::Show)
    }

    fn size(&self) -> usize {
        self.all.iter().map(|device| 1 + device.qdiscs.len()).sum()
    }
}
