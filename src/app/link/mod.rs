//! A link: a scenario with its view, or a lesson with its step, packed into an address's fragment.

mod address;
mod fragment;
mod lesson;
mod view;

use lastbit_engine::Error;
use lastbit_engine::model::scenario::Scenario;
use serde::{Deserialize, Serialize};

pub(crate) use self::address::PageAddress;
pub(super) use self::fragment::is_link;
pub(crate) use self::lesson::LinkedLesson;
pub(crate) use self::view::{LinkedPlot, LinkedView};

/// Firefox opens no longer address.
const MOST_CHARACTERS: usize = 1_000_000;

/// It is stored data, and so goes by names and not by ids. A field that it does not know is passed over, so that a
/// page that was uploaded long ago still opens a newer link.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Link {
    /// As the text of its file, which has a version of its own.
    pub scenario: Option<String>,
    pub view: Option<LinkedView>,
    pub lesson: Option<LinkedLesson>,
}

impl Link {
    pub fn to_scenario(scenario: &Scenario, view: LinkedView) -> Result<Self, Error> {
        let view = Some(view).filter(|view| *view != LinkedView::default());
        Ok(Self { scenario: Some(scenario.to_ron()?), view, lesson: None })
    }

    pub fn to_lesson(lesson: LinkedLesson) -> Self {
        Self { lesson: Some(lesson), ..Self::default() }
    }

    /// From a whole link, or from its fragment with the `#`.
    pub fn read(text: &str) -> Result<Self, Error> {
        ron::from_str(&fragment::unpack(text)?).map_err(|cause| fragment::damaged(&cause.code.to_string()))
    }

    /// With the `#`.
    pub fn fragment(&self) -> Result<String, Error> {
        fragment::pack(&ron::to_string(self).map_err(|cause| Error::new(format!("cannot write the link: {cause}")))?)
    }

    pub fn at(&self, page: &PageAddress) -> Result<String, Error> {
        let link = format!("{page}{}", self.fragment()?);
        if link.len() > MOST_CHARACTERS {
            return Err(Error::new(format!(
                "the link would have {} characters, and a browser takes a million; send the file instead",
                link.len()
            )));
        }
        Ok(link)
    }
}
