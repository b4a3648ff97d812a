//! Lets a test look into the page that is shipped, as a canvas tells nothing. It changes nothing, and is no promise.

use std::cell::RefCell;

use eframe::egui::accesskit::Node;
use eframe::egui::{Context, FullOutput, Plugin};
use lastbit_engine::bound::Bounds;
use lastbit_engine::model::network::Network;
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::report::json;
use lastbit_engine::sim::{Detail, simulate};
use lastbit_engine::study::worst_case::{Aim, worst_traffic};
use lastbit_engine::support::progress::Progress;
use serde::Serialize;
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

use super::CONTEXT;

/// What a screen reader would be told of a control or a text.
#[derive(Serialize)]
struct Control {
    role: String,
    name: Option<String>,
    value: Option<String>,
    /// Left, top, right and bottom.
    place: Option<[f64; 4]>,
}

thread_local! {
    static CONTROLS: RefCell<Vec<Control>> = const { RefCell::new(Vec::new()) };
}

struct ListControls;

impl Plugin for ListControls {
    fn debug_name(&self) -> &'static str {
        "list controls"
    }

    fn output_hook(&mut self, _: &Context, output: &mut FullOutput) {
        let control = |(_, node): &(_, Node)| Control {
            role: format!("{:?}", node.role()),
            name: node.label().map(str::to_owned),
            value: node.value().map(str::to_owned),
            place: node.bounds().map(|place| [place.x0, place.y0, place.x1, place.y1]),
        };
        if let Some(tree) = &output.platform_output.accesskit_update {
            CONTROLS.set(tree.nodes.iter().map(control).collect());
        }
    }
}

/// Starts or stops the listing of controls, which takes time at every frame.
#[wasm_bindgen(js_name = listControls)]
pub fn list_controls(lists: bool) {
    let Some(context) = CONTEXT.with_borrow(Clone::clone) else { return };
    context.add_plugin(ListControls);
    if lists {
        context.enable_accesskit()
    } else {
        context.disable_accesskit()
    }
    context.request_repaint();
}

/// Those of the last frame, as JSON.
#[wasm_bindgen]
pub fn controls() -> Result<String, JsError> {
    Ok(CONTROLS.with_borrow(serde_json::to_string)?)
}

/// What `lastbit bounds --json` prints, then `simulate --json`, and then that with `--traffic worst`.
#[wasm_bindgen]
pub fn results(text: &str) -> Result<String, JsError> {
    let scenario = Scenario::from_ron(text)?;
    let bounds = Bounds::of(&Network::of(&scenario)?);
    let worst = worst_traffic(&bounds, Aim::at(scenario.main_queue()), &Progress::default());
    let mut printed = Vec::new();
    json::bounds(&mut printed, &bounds)?;
    for network in [Ok(bounds.network.clone()), worst.map(|worst| worst.trace.network)] {
        if let Ok(trace) = network.and_then(|network| simulate(&network, Detail::Packets)) {
            json::trace(&mut printed, &trace, true)?;
        }
    }
    Ok(String::from_utf8(printed)?)
}
