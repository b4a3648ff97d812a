//! Which flows cost the chosen one most, and which changes would meet its deadline. Both are found on a worker.

use eframe::egui::{Context, Label, RichText, Ui};
use lastbit_engine::model::id::FlowId;
use lastbit_engine::numbers::quantity::Worded;
use lastbit_engine::study::diagnosis::{Interferer, Remedy};
use lastbit_engine::words;

use crate::app::host::Host;
use crate::app::session::{Derived, Session};
use crate::app::summary::conditions;
use crate::app::tasks::{FindInterferers, FindRemedies};
use crate::app::widgets::{Explained, with_unbroken_units};

/// The version of the bounds, and the flow.
type Subject = (u64, FlowId);

#[derive(Default)]
pub(in crate::app) struct Advice {
    interferers: Derived<Subject, Vec<Interferer>>,
    remedies: Derived<Subject, Vec<Remedy>>,
}

/// `None` while the bounds are changing.
fn subject(session: &Session) -> Option<Subject> {
    session.analysed_draft().filter(|_| !session.is_gesturing())?;
    Some((session.results.version, session.focus.flow?))
}

/// What has been found about the chosen flow under the present bounds.
fn about<'a, T>(found: &'a Derived<Subject, Vec<T>>, session: &Session) -> Option<&'a [T]> {
    let flow = session.analysed_draft().and(session.focus.flow)?;
    found.of(&(session.results.version, flow)).map(Vec::as_slice)
}

impl Advice {
    pub fn advance(&mut self, context: &Context) {
        self.interferers.advance(context);
        self.remedies.advance(context);
    }

    pub fn follow(&mut self, context: &Context, session: &Session) {
        let Some(subject @ (_, flow)) = subject(session) else { return };
        let analysis = session.analysis().clone();
        self.interferers.want(context, subject, || (false, FindInterferers { analysis, flow }));
        let analysis = session.analysis().clone();
        let found = about(&self.interferers, session);
        if let Some(interferers) = found.filter(|_| analysis.bounds.may_miss(flow)).map(<[_]>::to_vec) {
            self.remedies.want(context, subject, || (false, FindRemedies { analysis, flow, interferers }));
        }
    }

    #[cfg(any(test, feature = "internals"))]
    pub fn is_working(&self) -> bool {
        self.interferers.is_working() || self.remedies.is_working()
    }

    pub(super) fn interferers(&self, session: &Session) -> Option<&[Interferer]> {
        about(&self.interferers, session)
    }

    pub(super) fn show_remedies(&mut self, ui: &mut Ui, host: &mut Host<'_>, flow: FlowId) {
        let bounds = &host.session.analysis().bounds;
        if !bounds.conditions_of(flow).is_empty() {
            conditions::show(ui, host, f32::INFINITY);
        }
        if !bounds.may_miss(flow) || bounds.is_pending() || bounds.network.flows[flow].gap.is_some() {
            return;
        }
        let Some(remedies) = about(&self.remedies, host.session) else {
            ui.horizontal_wrapped(|ui| match self.interferers(host.session) {
                Some(_) => self.remedies.show_and_obey(ui, "Trying changes"),
                None => self.interferers.show_and_obey(ui, "Trying changes"),
            });
            return;
        };
        ui.strong(match remedies.first() {
            Some(best) if best.is_enough && remedies.len() == 1 => "This change mends it",
            Some(best) if best.is_enough => "Any one of these mends it",
            Some(_) => "No single change that was tried is enough. These help",
            None => "No change of class, idleSlope or ATS that was tried helps",
        });
        for remedy in remedies {
            let order = words::change(bounds, &remedy.change);
            let effect = Worded::of(|digits| words::effect(bounds, remedy, digits));
            ui.horizontal_top(|ui| {
                if ui
                    .button("Apply")
                    .named(format!("Apply: {order}"), "Make this change. Undo takes it back.")
                    .clicked()
                {
                    host.edit_and_tell(remedy.edit.clone(), format!("Done: {order}."));
                }
                ui.vertical(|ui| {
                    ui.spacing_mut().item_spacing.y = 0.0;
                    ui.add(Label::new(order).wrap());
                    let colour = if remedy.side_effect.is_none() {
                        ui.visuals().weak_text_color()
                    } else {
                        ui.visuals().warn_fg_color
                    };
                    ui.add(Label::new(RichText::new(with_unbroken_units(&effect.text)).small().color(colour)).wrap())
                        .explained(&effect.exact);
                });
            });
        }
    }
}
