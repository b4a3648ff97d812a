//! Opens the window in a page. The scripts of `web/page` call what is exported here.

mod probe;
mod reload;

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::Arc;

use eframe::egui::{Context, FullOutput, OutputCommand, Plugin, Ui};
use lastbit_engine::model::scenario::Scenario;
use lastbit_engine::support::progress::Progress;
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};
use web_sys::HtmlCanvasElement;

use self::reload::TabMemory;
use super::FIRST_PRESET;
use crate::app::host::{Action, Command};
use crate::app::platform::browser::scripts;
use crate::app::platform::{Home, System};
use crate::app::{App, tasks};
use crate::presets::preset;

const NO_STORAGE: &str = "⚠ This browser refuses storage, so settings, progress and unsaved work end with this page.";
const WORK_LEFT: &str = "Work from an earlier visit is kept under File, Restore unsaved work.";

/// A frame allocates much, and the usual allocator is slow there.
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

/// What comes from outside the canvas.
enum Arrival {
    Files(Vec<PathBuf>),
    /// The address has changed, to this link if it has one.
    Address(Option<String>),
}

thread_local! {
    static CONTEXT: RefCell<Option<Context>> = const { RefCell::new(None) };
    static ARRIVALS: RefCell<Vec<Arrival>> = const { RefCell::new(Vec::new()) };
    /// The user's own work while it is not saved. A panic ends the window, but leaves this.
    static UNSAVED: RefCell<Option<Arc<Scenario>>> = const { RefCell::new(None) };
}

struct Page {
    app: App,
    memory: TabMemory,
}

/// Hands copied text to the page, which shows it if the browser refuses. eframe would say nothing.
struct Clipboard;

impl Plugin for Clipboard {
    fn debug_name(&self) -> &'static str {
        "clipboard"
    }

    fn output_hook(&mut self, _: &Context, output: &mut FullOutput) {
        output.platform_output.commands.retain(|command| {
            let OutputCommand::CopyText(text) = command else { return true };
            scripts::copy_text(text);
            false
        });
    }
}

impl Page {
    fn new(context: &Context, first: Scenario, links: &[String]) -> Self {
        let mut app = App { system: System::real(), ..App::new(context, first, Some(Home)) };
        // Whoever follows a link has come for that, and is asked no question.
        let question = app.dialog.take();
        let is_reloaded = TabMemory::resume(&mut app);
        if !is_reloaded && links.is_empty() {
            app.switch_traffic();
            app.dialog = question;
        } else if !is_reloaded {
            for link in links {
                app.open_link(link);
            }
            app.session.notice = question.map(|_| WORK_LEFT.into());
        }
        if scripts::refuses_storage() {
            app.session.notice = Some(NO_STORAGE.into());
        }
        Self { app, memory: TabMemory::default() }
    }
}

impl eframe::App for Page {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        for arrival in ARRIVALS.take() {
            self.app.dialog = None;
            match arrival {
                Arrival::Files(paths) => self.app.actions.push(Action::Command(Command::OpenFiles(paths))),
                Arrival::Address(link) => {
                    // The tab remembers by its address.
                    self.memory = TabMemory::default();
                    if let Some(link) = link {
                        self.app.open_link(&link);
                    }
                }
            }
        }
        self.app.show(ui);
        self.memory.follow(&mut self.app);
        let document = self.app.own_document();
        UNSAVED.set(document.is_modified().then(|| document.draft.clone()));
        let would_lose_work = document.is_modified() && self.app.storage.autosave.failure.is_some();
        scripts::describe_page(&self.app.title, would_lose_work || self.app.would_lose_a_draft());
    }
}

/// Runs in the page and in each worker.
#[wasm_bindgen(start)]
fn report_panics() {
    std::panic::set_hook(Box::new(|panic| scripts::report_fault(panic.payload_as_str().unwrap_or("no details"))));
}

/// `links` are opened in turn: the one that the page was saved with, and that of its address.
#[wasm_bindgen]
pub async fn launch(canvas: HtmlCanvasElement, links: Vec<String>) -> Result<(), JsValue> {
    let first = preset(FIRST_PRESET).map_err(|error| error.to_string())?;
    let create = move |creation: &eframe::CreationContext<'_>| {
        let context = &creation.egui_ctx;
        context.add_plugin(Clipboard);
        CONTEXT.set(Some(context.clone()));
        Ok(Box::new(Page::new(context, first, &links)) as Box<dyn eframe::App>)
    };
    eframe::WebRunner::new().start(canvas, eframe::WebOptions::default(), Box::new(create)).await
}

#[wasm_bindgen]
pub fn repaint() {
    CONTEXT.with_borrow(|context| context.as_ref().map(Context::request_repaint));
}

#[wasm_bindgen(js_name = openFiles)]
pub fn open_files(names: Vec<String>) {
    ARRIVALS.with_borrow_mut(|arrivals| arrivals.push(Arrival::Files(names.into_iter().map(PathBuf::from).collect())));
    repaint();
}

#[wasm_bindgen(js_name = openLink)]
pub fn open_link(link: Option<String>) {
    ARRIVALS.with_borrow_mut(|arrivals| arrivals.push(Arrival::Address(link)));
    repaint();
}

/// As the text of a file.
#[wasm_bindgen(js_name = unsavedWork)]
pub fn unsaved_work() -> Option<String> {
    UNSAVED.with_borrow(|scenario| scenario.as_ref()?.to_ron().ok())
}

/// A worker's one job.
#[wasm_bindgen]
pub fn serve(task: &str, request: &[u8]) -> Vec<u8> {
    tasks::serve(task, request, &Progress::telling(scripts::report_share)).expect("a task is in the list")
}
