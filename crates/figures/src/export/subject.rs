//! What a figure is about. The window says that around the plot, but a file must say it itself.

use lastbit_engine::model::id::QueueId;

use crate::plot::{Figure, Part, Plot, Scene, Vertical};

/// Adds the queue, the port or the flow to the title of an axis, and so to the heading of its values. A scenario with
/// one queue in use leaves no doubt.
pub(super) fn name_subject(figure: &mut Figure, scene: &Scene<'_>, plot: Plot) {
    let network = &scene.analysis.network;
    if network.queue_ids().filter(|&id| id == scene.queue || !network.queue(id).visits.is_empty()).count() == 1 {
        return;
    }
    let port = &network.ports[scene.queue.port].name;
    let of_queue = |queue: QueueId| format!(" of {}", network.queue_label(queue));
    let (is_on_x, ending) = match (plot, scene.claim, scene.fit) {
        (Plot::Curves, ..) => (false, of_queue(scene.queue)),
        (Plot::MaxPlus | Plot::Bounds, ..) => (true, of_queue(scene.queue)),
        (Plot::Claim, Some(checked), _) if figure.panels[0].id == Part::Trace => match checked.claim.queue {
            Some(rank) => (false, of_queue(QueueId { port: checked.claim.port, rank })),
            None => (false, format!(" at {port}")),
        },
        (Plot::Fit, _, Some(fit)) => (false, format!(" of {}", fit.name)),
        // Their panels name the queues.
        (Plot::Timeline | Plot::Credit, ..) if network.ports.len() > 1 => (true, format!(" at {port}")),
        // The others name theirs already, or are about no queue.
        _ => return,
    };
    let axis = match figure.panels.first_mut().map(|panel| &mut panel.y) {
        Some(Vertical::Scale(axis)) if !is_on_x => axis,
        _ => &mut figure.x,
    };
    let start = format!("{} (", axis.label);
    for column in
        figure.table.iter_mut().flat_map(|table| &mut table.header).filter(|column| column.starts_with(&start))
    {
        column.insert_str(axis.label.len(), &ending);
    }
    axis.label += &ending;
}
