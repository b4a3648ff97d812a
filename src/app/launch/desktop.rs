//! Opens the window on a desktop, or says what is missing.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use eframe::egui::{IconData, ViewportBuilder};
use lastbit_engine::Error;
use lastbit_engine::model::scenario::{Edit, Scenario};
use lastbit_figures::export::pixels_of_svg;

use super::FIRST_PRESET;
use crate::app::App;
use crate::app::link::{Link, is_link};
use crate::app::platform::{Home, System};
use crate::app::storage::{Opened, Origin, Settings};
use crate::presets::preset;
use crate::{files, lessons};

const ADVICE: &str = "The window needs a display and OpenGL. Over SSH, connect with `ssh -X`. On Debian or Ubuntu, install the libraries with\n  \
    sudo apt-get install libgl1 libegl1 libgl1-mesa-dri libxkbcommon-x11-0 libxcursor1 libxi6\n\
    Every command, such as `lastbit bounds cbs-top` or `lastbit export`, works without a display: see `lastbit --help`.";

/// Some of the windowing libraries panic when one that they load is missing. Until the window is up, that is no bug.
static STARTED: AtomicBool = AtomicBool::new(false);

/// The menu that macOS is given by default takes Cmd+Q, and ends the program without asking the window.
fn keep_quit_key(_builder: &mut eframe::EventLoopBuilder<eframe::UserEvent>) {
    #[cfg(target_os = "macos")]
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(_builder, false);
}

fn opened_by(argument: &Path) -> Result<Opened, Error> {
    if files::built_in_name(argument).is_some() {
        return files::scenario_or_preset(argument).map(Opened::example);
    }
    let opened = match Opened::of_file(argument)? {
        Opened::Long(path) => Opened::parsed_now(&path)?,
        opened => opened,
    };
    if let Opened::Mistaken(mistakes, _) = opened { Err(mistakes) } else { Ok(opened) }
}

/// A bad argument is an error before any window opens. `changed` is an edit of the scenario that is opened.
pub(crate) fn launch(argument: Option<&Path>, lesson: Option<&Path>, changed: Option<Scenario>) -> Result<(), Error> {
    let link = argument.and_then(Path::to_str).filter(|text| is_link(text));
    link.map(Link::read).transpose()?;
    let opened = match (argument.filter(|_| link.is_none()), lesson) {
        (Some(argument), _) => Some(opened_by(argument)?),
        (None, Some(name)) if files::built_in_name(name).is_some() => {
            Some(Opened::Lesson(lessons::open(name)?, Origin::Given))
        }
        (None, Some(path)) => Some(Opened::of_lesson(&files::read_text(path)?, path)?),
        (None, None) => None,
    };
    let first = preset(FIRST_PRESET)?;
    let home = Home::usual();
    let icon = pixels_of_svg(crate::ICON, |_| [128; 2])?;
    let viewport = ViewportBuilder::default()
        .with_app_id("lastbit")
        .with_inner_size(Settings::read(home.as_ref()).size)
        .with_min_inner_size([640.0, 340.0])
        .with_icon(IconData { rgba: icon.rgba, width: 128, height: 128 });
    let create = |creation: &eframe::CreationContext<'_>| {
        STARTED.store(true, Relaxed);
        // The program stays a console one, as shells would neither wait for its commands nor show their output.
        // Leaving closes the console that Windows opened for it.
        #[cfg(windows)]
        let _ = winsafe::FreeConsole();
        let mut app = App { system: System::real(), ..App::new(&creation.egui_ctx, first, home) };
        match (opened, link) {
            (Some(opened), _) => app.open(opened),
            (None, Some(link)) => app.open_link(link),
            // A first look shows why the bound is what it is. A document shows the traffic that it states.
            (None, None) => app.switch_traffic(),
        }
        if let Some(changed) = changed {
            app.session.edit(Edit::Replace(Box::new(changed)));
        }
        Ok(Box::new(app) as Box<dyn eframe::App>)
    };
    let usual_report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if STARTED.load(Relaxed) {
            usual_report(panic)
        }
    }));
    let options =
        eframe::NativeOptions { viewport, event_loop_builder: Some(Box::new(keep_quit_key)), ..Default::default() };
    let cause = match catch_unwind(AssertUnwindSafe(|| eframe::run_native("Lastbit", options, Box::new(create)))) {
        Ok(Ok(())) => return Ok(()),
        Ok(Err(error)) => error.to_string(),
        Err(panic) if STARTED.load(Relaxed) => std::panic::resume_unwind(panic),
        Err(panic) => panic.downcast_ref::<String>().cloned().unwrap_or_else(|| "a graphics library is missing".into()),
    };
    // The library's message may begin with a place in its own source.
    let cause =
        cause.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")).map_or(&cause[..], |(_, words)| words);
    Err(Error::new(format!("cannot open a window: {cause}\n{ADVICE}")))
}
