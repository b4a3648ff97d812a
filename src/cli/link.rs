//! `lastbit link`: the link that the window's Copy link makes.

use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValuesParser;
use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::study::worst_case::Sources;
use lastbit_figures::lesson::Lesson;

use super::changes::Changes;
use super::scenario_file;
use super::subject::QueueNames;
use super::traffic::Traffic;
use crate::app::link::{Link, LinkedLesson, LinkedView, PageAddress};
use crate::app::platform::Home;
use crate::app::storage::Settings;
use crate::app::tab::Tab;
use crate::presets::preset;
use crate::{files, lessons};

#[derive(Args)]
pub(super) struct LinkArguments {
    /// A scenario or a lesson: a file, a preset, or a lesson's number
    file: PathBuf,
    /// The address of your copy of lastbit.html [default: the one that was remembered, here or in the window]
    #[arg(long, value_name = "URL")]
    base: Option<PageAddress>,
    /// Remembers that address
    #[arg(long, requires = "base")]
    remember: bool,
    /// The lesson's step to open on: its number from 1, or its title
    #[arg(long, value_name = "STEP", conflicts_with_all = ["view", "queue", "port", "sources"])]
    step: Option<String>,
    /// The scenario's view to open on
    #[arg(long, value_parser = PossibleValuesParser::new(Tab::ALL.map(Tab::id)))]
    view: Option<String>,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    names: QueueNames,
    #[command(flatten)]
    traffic: Traffic,
}

impl LinkArguments {
    /// A preset comes before a lesson of the same name.
    fn names_a_lesson(&self) -> bool {
        let is_preset = files::built_in_name(&self.file).is_some_and(|name| preset(name).is_ok());
        !is_preset && lessons::text_of(&self.file).is_ok_and(|text| Lesson::is_lesson(&text))
    }

    fn to_lesson(&self, lesson: &Lesson) -> Result<Link, Error> {
        if self.view.is_some() || self.names.are_given() || self.traffic.sources == Sources::Worst {
            return Err(Error::new("a lesson's steps have their own views; choose one with --step"));
        }
        if self.changes.are_given() {
            return Err(Error::new("--set is for a scenario, and this is a lesson"));
        }
        let step = self.step.as_ref().map_or(Ok(0), |name| lessons::find_step(lesson, name))?;
        Ok(Link::to_lesson(LinkedLesson::of(lesson, step)?))
    }

    fn to_scenario(&self, scenario: &Scenario) -> Result<Link, Error> {
        if self.step.is_some() {
            return Err(Error::new("--step is for a lesson, and this is a scenario"));
        }
        let mut view = LinkedView { worst: self.traffic.sources == Sources::Worst, ..LinkedView::default() };
        view.choose_queue(scenario, self.names.queue_in(scenario, &[])?);
        if let Some(tab) = self.view.as_deref().and_then(Tab::from_id) {
            view.choose_tab(scenario, tab);
        }
        Link::to_scenario(scenario, view)
    }

    fn address(&self) -> Result<PageAddress, Error> {
        let home = Home::usual();
        let Some(base) = &self.base else {
            let advice = "give the address of your copy of lastbit.html with --base URL, and keep it with --remember";
            return Settings::read(home.as_ref()).page_address.ok_or_else(|| Error::new(advice))?.parse();
        };
        if self.remember {
            let home = home.ok_or_else(|| Error::new("there is no folder for settings; set LASTBIT_HOME"))?;
            Settings::change(&home, |settings| settings.page_address = Some(base.to_string()))?;
        }
        Ok(base.clone())
    }

    pub fn link(&self) -> Result<String, Error> {
        let link = if self.names_a_lesson() {
            self.to_lesson(&lessons::open(&self.file)?)?
        } else {
            self.to_scenario(&self.changes.applied_to(scenario_file::open(&self.file)?)?)?
        };
        link.at(&self.address()?)
    }
}
