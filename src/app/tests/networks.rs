//! The network view.

use lastbit_engine::testing::us;

use super::*;
use crate::presets::preset;

fn plant() -> Window {
    Window::with_home(Scenario::from_ron(include_str!("../../../tests/networks/plant.ron")).unwrap(), None)
}

impl Window {
    /// The names in the table's rows, from the top.
    fn listed(&self) -> Vec<String> {
        let rows = self.0.query_all_by_role(Role::Row).filter_map(|row| row.accesskit_node().label());
        rows.filter_map(|label| Some(label.split_once(" | ")?.0.to_owned())).collect()
    }

    fn row(&self, name: &str) -> egui_kittest::Node<'_> {
        let start = format!("{name} | ");
        self.0
            .get_by(move |node| node.role() == Role::Row && node.label().is_some_and(|label| label.starts_with(&start)))
    }

    fn choose_row(&mut self, name: &str) {
        self.row(name).click();
        self.settle();
    }

    fn draft(&mut self) -> std::sync::Arc<Scenario> {
        self.app().session.document.draft.clone()
    }
}

#[test]
fn the_worst_miss_is_found_explained_and_mended() {
    let mut window = Window::on("factory");
    window.sees("7 of 8 deadlines are guaranteed");
    assert_eq!(window.listed()[0], "grip force");
    window.click("Show the worst miss");
    ["grip force may miss its deadline of 450 µs", "the costliest hop", "inspection in data costs it"]
        .into_iter()
        .for_each(|words| window.sees(words));
    window.click("Apply: Move grip force to class control");
    window.sees("All 8 deadlines are guaranteed");
    window.sees("Done: Move grip force to class control.");
    window.press(Modifiers::COMMAND, Key::Z);
    window.sees("7 of 8 deadlines are guaranteed");
    window.key(Key::Num1);
    window.sees("Queue data at robot-cabinet waits at most");
    assert!(!window.words().contains("no bound") && !window.words().contains("Port plc-cabinet"));
}

#[test]
fn the_table_sorts_searches_filters_edits_and_exports() {
    let mut window = Window::on("factory");
    window.click("Sort by flow");
    assert_eq!(window.listed()[..2], ["arm command", "arm log"]);
    window.fill("Search the flows", "ARM control");
    window.click("Sort by flow");
    assert_eq!(window.listed(), ["arm position", "arm command"]);
    window.choose_row("arm command");
    window.fill("Deadline of the chosen flow", "30 us");
    assert_eq!(window.draft().flows.raw[1].deadline, Some(us(30)));
    window.fill("Deadline of the chosen flow", "soon");
    assert_eq!(window.draft().flows.raw[1].deadline, Some(us(30)));
    window.clicks(&["Flows listed", "may miss"]);
    assert_eq!(window.listed(), ["arm command"]);
    window.sees("leave 1 of 11 flows");
    let folder = tempfile::tempdir().unwrap();
    window.clicks(&["Export the flows", "These rows as CSV…"]);
    window.fill("File path", &folder.path().join("rows").to_string_lossy());
    let written = std::fs::read_to_string(folder.path().join("rows.csv")).unwrap();
    // Three hops of 148 B at 100 Mbit/s, with nothing else on them but 116 B ahead at the first.
    let lines: Vec<&str> = written.lines().collect();
    assert_eq!(lines[0], "flow,class,bound (us),deadline (us),slack (us),worst simulated (us),ports,verdict");
    assert!(lines.len() == 2 && lines[1].starts_with("arm command,control,44.8,30,-14.8,"), "{written}");
}

#[test]
fn a_network_is_built_by_hand() {
    let mut window = Window::on("factory");
    window.click("Add a node");
    let corner = window.frame("Map of the network").left_top() + egui::vec2(40.0, 40.0);
    window.click_at(corner, egui::PointerButton::Primary);
    window.fill("Name of the node", "lamp");
    window.clicks(&["Add a flow", "Node plc", "Node lamp"]);
    window.sees("No links join those two");
    window.clicks(&["Add a link", "Node lamp", "Node belt", "Add a flow", "Node panel", "Node lamp"]);
    assert_eq!(window.draft().flows.last().unwrap().path, ["panel-cabinet", "cabinet-belt", "belt-lamp"]);
    window.sees("flow 1 takes at most");
    let place = window.control("Node lamp").rect().center();
    window.drag(place, place + egui::vec2(60.0, 30.0));
    assert!((window.control("Node lamp").rect().center() - place - egui::vec2(60.0, 30.0)).length() < 3.0);
    window.clicks(&["Node lamp", "Remove the node"]);
    assert_eq!(window.draft().flows.len(), 11);
}

#[test]
fn a_new_network_has_ports_that_follow_their_nodes_names() {
    let mut window = Window::on("link");
    window.clicks(&["File", "New network", "Node listener"]);
    window.fill("Name of the node", "lamp");
    assert_eq!(window.draft().flows.raw[0].path, ["talker-switch", "switch-lamp"]);
    window.choose_row("flow 1");
    // 250 B and 20 B of overhead, over two links of 100 Mbit/s.
    window.sees("flow 1 takes at most 43.2 µs");
}

#[test]
fn a_click_on_a_deadline_begins_to_edit_it() {
    let mut window = Window::on("factory");
    let column = window.control("Sort by deadline").rect().center();
    let row = window.row("stop").rect().center();
    window.click_at(egui::pos2(column.x, row.y), egui::PointerButton::Primary);
    window.0.event(Event::Text("2 ms".into()));
    window.key(Key::Enter);
    assert_eq!(window.draft().flows.raw[0].deadline, Some(us(2000)));
}

#[test]
fn one_edit_shapes_a_class_at_many_ports() {
    let mut window = Window::on("factory");
    window.choose_row("inspection");
    window.clicks(&["Open hop robot-cabinet", "Fold queue data at robot-cabinet"]);
    if !window.words().contains("data at robot-cabinet CBS") {
        window.click("Fold queue data at robot-cabinet");
    }
    window.clicks(&[
        "data at robot-cabinet CBS",
        "Copy the shaper of data at robot-cabinet",
        "the path of inspection (3 ports)",
    ]);
    let draft = window.draft();
    let shaped: Vec<String> =
        draft.queue_ids().filter(|&id| draft.queue(id).shaper.is_some()).map(|id| draft.queue_label(id)).collect();
    assert_eq!(shaped, ["data at robot-cabinet", "data at camera-robot", "data at cabinet-server"]);
}

#[test]
fn a_large_network_is_bounded_on_a_worker() {
    let mut window = plant();
    window.sees("154 of 179 deadlines are guaranteed");
    window.click("Show the worst miss");
    window.hold_workers(true);
    window.fill("Deadline of the chosen flow", "1 s");
    window.sees("Working out the bounds");
    window.sees("No verdict yet");
    window.hold_workers(false);
    window.settle();
    window.sees("155 of 179 deadlines are guaranteed");
}

#[test]
fn the_files_of_a_network_are_dropped_together_or_ticked() {
    let sample = |name: &str| Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/imports").join(name);
    let mut window = Window::on("link");
    window.drop_files(&[&sample("dtu-topology.csv"), &sample("dtu-streams.csv")]);
    window.sees("5 ports, 3 flows and 3 deadlines");
    window.key(Key::Escape);
    window.drop_files(&[&sample("dtu-streams.csv")]);
    window.sees("need the file of their topology too");
    window.clicks(&["dtu-topology.csv: the DTU course's topology", "the links run at 1 Gbit/s", "Import"]);
    window.sees("All 3 deadlines are guaranteed");
}

#[test]
fn one_click_confirms_an_assumption_and_undo_opens_it_again() {
    let mut scenario = preset("factory").unwrap();
    scenario.assumptions.push(lastbit_engine::model::scenario::Assumption::about_all("the links run at 100 Mbit/s"));
    let mut window = Window::with_home(scenario, None);
    window.sees("7 of 8 deadlines hold if the assumptions do");
    window.click("Confirm: the links run at 100 Mbit/s");
    window.sees("7 of 8 deadlines are guaranteed");
    window.press(Modifiers::COMMAND, Key::Z);
    window.choose_row("stop");
    window.sees("deadline. That holds if the links run at 100 Mbit/s");
}

#[test]
fn a_link_that_is_removed_breaks_the_paths_that_have_no_other() {
    let mut window = Window::on("factory");
    window.choose_row("inspection");
    window.clicks(&["Open hop robot-cabinet", "Menu of port robot-cabinet", "Remove"]);
    // Four flows with deadlines took the link, and two more meet them.
    window.sees("2 of 8 deadlines guaranteed; 2 more if the assumptions hold");
    window.click("Reroute: the path of \"inspection\" is broken");
    window.sees("No way leads round the gap");
}

#[test]
fn no_headline_gives_a_verdict_while_the_draft_has_a_mistake() {
    let mut window = Window::on("factory");
    window.choose_row("stop");
    window.fill("Deadline of the chosen flow", "0 us");
    window.sees("No verdict: the scenario has a mistake");
    assert!(!["guaranteed;", "are guaranteed", "within its"].iter().any(|words| window.words().contains(words)));
}
