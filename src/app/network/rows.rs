//! Which flows the table lists, and in what order.

use lastbit_engine::model::id::FlowId;
use lastbit_engine::numbers::quantity::Time;
use lastbit_figures::plot::Scene;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Column {
    Flow,
    Class,
    Bound,
    Deadline,
    #[default]
    Slack,
    Worst,
}

#[derive(Clone, Default, PartialEq)]
pub(super) enum Filter {
    #[default]
    All,
    MayMiss,
    NoBound,
    Class(String),
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Query {
    /// Words that must each be in the name of the flow, of its class or of one of its ports.
    pub search: String,
    pub filter: Filter,
    pub column: Column,
    pub is_descending: bool,
}

/// A name as its words and numbers, so that `s9` comes before `s10`.
fn natural(name: &str) -> Vec<(usize, String)> {
    let letters: Vec<char> = name.to_lowercase().chars().collect();
    let runs = letters.chunk_by(|left, right| left.is_ascii_digit() == right.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.iter().collect())).collect()
}

impl Query {
    fn admits(&self, scene: &Scene<'_>, words: &[String], id: FlowId) -> bool {
        let flow = &scene.analysis.scenario.flows[id];
        let bounds = &scene.analysis.bounds;
        let is_of_the_kind = match &self.filter {
            Filter::All => true,
            Filter::MayMiss => bounds.may_miss(id),
            Filter::NoBound => bounds.flows[id].hops.is_err(),
            Filter::Class(class) => flow.queue == *class,
        };
        let names = || [&flow.name, &flow.queue].into_iter().chain(flow.routes().iter().flatten());
        is_of_the_kind && words.iter().all(|word| names().any(|name| name.to_lowercase().contains(word)))
    }

    /// A flow that has nothing in the column comes last either way. With a deadline and no bound, it has the least slack.
    pub fn rows(&self, scene: &Scene<'_>) -> Vec<FlowId> {
        let network = &scene.analysis.network;
        let bounds = &scene.analysis.bounds;
        let words: Vec<String> = self.search.split_whitespace().map(str::to_lowercase).collect();
        let mut rows: Vec<FlowId> = network.flows.keys().filter(|&flow| self.admits(scene, &words, flow)).collect();
        let time = |flow: FlowId| -> Option<Time> {
            match self.column {
                Column::Flow | Column::Class => None,
                Column::Bound => bounds.flows[flow].delay(),
                Column::Deadline => network.flows[flow].deadline.clone(),
                Column::Slack => bounds.slack(flow),
                Column::Worst => scene.worst_of_flow(flow).cloned(),
            }
        };
        let is_blank = |flow: FlowId| match self.column {
            Column::Flow | Column::Class => false,
            Column::Slack => network.flows[flow].deadline.is_none(),
            Column::Bound | Column::Deadline | Column::Worst => time(flow).is_none(),
        };
        match self.column {
            Column::Flow => rows.sort_by_cached_key(|&flow| natural(&network.flows[flow].name)),
            Column::Class => rows.sort_by_key(|&flow| {
                (network.flows[flow].first_queue().rank, &scene.analysis.scenario.flows[flow].queue)
            }),
            _ => rows.sort_by_cached_key(|&flow| time(flow)),
        }
        if self.is_descending {
            rows.reverse();
        }
        rows.sort_by_cached_key(|&flow| is_blank(flow));
        rows
    }
}
