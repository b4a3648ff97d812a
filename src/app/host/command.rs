//! One table of commands: their names, explanations and keys, for the menus, the keyboard and the help.

use std::path::PathBuf;

use eframe::egui::{Key, KeyboardShortcut, Modifiers};
use lastbit_engine::model::scenario::Parameter;
use lastbit_figures::plot::Plot;

use crate::app::platform::IN_BROWSER;
use crate::app::tab::Tab;
use crate::app::theme::Theme;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::app) enum Command {
    New,
    NewNetwork,
    Open,
    /// One file of any kind, or the files of one network.
    OpenFiles(Vec<PathBuf>),
    Preset(&'static str),
    Gallery,
    Save,
    SaveAs,
    Recover,
    CopyLink,
    PageAddress,
    SavePage,
    Paste,
    Tc,
    Wopanet,
    /// A plot, or else that of the chosen tab.
    Export(Option<Plot>),
    Copy(Option<Plot>),
    Values(Plot),
    Quit,
    Undo,
    Redo,
    WorstCase,
    KeepWorst,
    EditPackets,
    DeletePacket,
    Pin,
    BackToPin,
    FindSlider,
    /// These two take a parameter of the draft.
    GoToSlider(Parameter),
    SweepOf(Parameter),
    LockAxes,
    Show(Tab),
    Mirror,
    NextQueue,
    Fit,
    /// In, or else out.
    Zoom(bool),
    SinglePane,
    Editor,
    Present,
    Theme(Theme),
    Play,
    /// Forward, or else back.
    Step(bool),
    SelectPacket(bool),
    Deselect,
    Lessons,
    /// By its name, from a step.
    Lesson(&'static str, usize),
    GoToStep(usize),
    ForgetProgress,
    Handout,
    /// A homework, by the student's name.
    BeginAs(String),
    ChangeStudent,
    HandIn,
    HandInAs(String),
    Mark,
    EditLesson,
    AddStep,
    ReplaceView,
    Write,
    SetUpView,
    /// A stored one, by its id.
    ContinueDraft(u64),
    Preview,
    /// Whether to ask where in any case.
    SaveLesson(bool),
    PutDraftAway,
    DiscardDraft,
    DiscardDraftNow,
    QuitNow,
    FoldText,
    Glossary,
    Turn(bool),
    ResetStep,
    CloseLesson,
    ReopenLesson,
    Keys,
    About,
}

/// The commands that have keys, in the order of the help. Of two with one key, the one with Shift comes first.
pub(in crate::app) const WITH_KEYS: [Command; 44] = {
    use Command::*;
    [
        New,
        Open,
        SaveAs,
        Save,
        Export(None),
        Copy(None),
        Quit,
        Redo,
        Undo,
        WorstCase,
        EditPackets,
        DeletePacket,
        Pin,
        FindSlider,
        Show(Tab::Network),
        Show(Tab::Curves),
        Show(Tab::Bounds),
        Show(Tab::Timeline),
        Show(Tab::Claims),
        Show(Tab::Sweep),
        Show(Tab::Path),
        Show(Tab::Fit),
        Show(Tab::Calculator),
        Show(Tab::Sensitivity),
        Show(Tab::Port),
        Mirror,
        NextQueue,
        Fit,
        LockAxes,
        Zoom(true),
        Zoom(false),
        SinglePane,
        Editor,
        Present,
        FoldText,
        Play,
        Step(false),
        Step(true),
        SelectPacket(false),
        SelectPacket(true),
        Deselect,
        Turn(false),
        Turn(true),
        Keys,
    ]
};

impl Command {
    /// Whether it writes, exports or leaves the document, and so must wait for a value that is being typed.
    pub fn needs_typed_values(&self) -> bool {
        use Command::*;
        let writes =
            matches!(self, Save | SaveAs | CopyLink | PageAddress | SavePage | Export(_) | Copy(_) | Tc | Wopanet);
        writes
            || matches!(
                self,
                New | NewNetwork
                    | Open
                    | OpenFiles(_)
                    | Preset(_)
                    | Lesson(..)
                    | HandIn
                    | AddStep
                    | ReplaceView
                    | SaveLesson(_)
                    | Recover
                    | Quit
            )
    }

    /// Its name, its explanation, and its key.
    pub fn describe(&self) -> (&'static str, &'static str, Option<KeyboardShortcut>) {
        let with = |modifiers, key| Some(KeyboardShortcut::new(modifiers, key));
        let plain = |key| with(Modifiers::NONE, key);
        let control = |key| with(Modifiers::COMMAND, key);
        let shifted = |key| with(Modifiers::COMMAND | Modifiers::SHIFT, key);
        // A browser keeps some keys for itself.
        let on_desktop = |shortcut: Option<KeyboardShortcut>| shortcut.filter(|_| !IN_BROWSER);
        match self {
            Self::New => ("New", "Start from one link with one flow.", on_desktop(control(Key::N))),
            Self::NewNetwork => ("New network", "Start from two stations on a switch.", None),
            Self::Open => (
                "Open or import…",
                "Open a scenario or a lesson, or import tc lines, a capture, a CSV file or another tool's network.",
                control(Key::O),
            ),
            Self::OpenFiles(_) => ("Open", "Open this file again.", None),
            Self::Preset(_) => ("Preset", "Open this example.", None),
            Self::Gallery => ("Open an example", "Ports and networks to start from, with a picture of each.", None),
            Self::Save => ("Save", "Write the scenario to its file.", control(Key::S)),
            Self::SaveAs => ("Save as…", "Write the scenario to another file.", shifted(Key::S)),
            Self::Recover => {
                ("Restore unsaved work…", "Look for work that a window had not saved when it ended.", None)
            }
            Self::CopyLink => {
                ("Copy link", "Copy a link that opens this scenario and view, or this step, in a browser.", None)
            }
            Self::PageAddress => ("Copy link to another page…", "Change the address that links lead to.", None),
            Self::SavePage => {
                ("Save as a page…", "Write one HTML file that holds Lastbit, and opens on what is shown.", None)
            }
            Self::Paste => ("Import pasted text…", "Paste tc lines, rows from a spreadsheet, or a link.", None),
            Self::Tc => ("tc commands…", "Show the Linux commands that set up this port.", None),
            Self::Wopanet => ("Export as WOPANet XML…", "Write the network for other tools to check.", None),
            Self::Export(_) => ("Export…", "Write this plot as SVG, PDF, PNG, TikZ or CSV.", control(Key::E)),
            Self::Copy(_) => ("Copy as image", "Put this plot on the clipboard.", plain(Key::C)),
            Self::Values(_) => ("Show values…", "List the plotted values as a table.", None),
            Self::Quit | Self::QuitNow => ("Quit", "Close the window.", on_desktop(control(Key::Q))),
            Self::Undo => ("Undo", "Take back the last edit.", control(Key::Z)),
            Self::Redo => ("Redo", "Make the edit that was taken back again.", shifted(Key::Z)),
            Self::WorstCase => (
                "Worst case",
                "Follow every slider with the traffic that delays this queue most, within the contracts.",
                plain(Key::W),
            ),
            Self::KeepWorst => {
                ("Keep these packets", "Write the worst traffic into the scenario, to edit or to save.", None)
            }
            Self::EditPackets => (
                "Edit packets",
                "On the link's lanes: drag a packet or its right edge, click to add one, right-click to delete.",
                plain(Key::E),
            ),
            Self::DeletePacket => ("Delete packet", "Remove the selected packet from its flow.", plain(Key::Delete)),
            Self::Pin => {
                ("Pin", "Keep the present curves and bounds as a ghost to compare with, or let it go.", plain(Key::P))
            }
            Self::BackToPin => {
                ("Go back to the pin", "Give the scenario the values that were pinned. Undo takes that back.", None)
            }
            Self::FindSlider => {
                ("Go to a slider…", "Type a few letters of its name, and press Enter.", plain(Key::Slash))
            }
            Self::GoToSlider(_) => ("Slider", "Go to this parameter's slider.", None),
            Self::SweepOf(_) => ("Sweep", "Draw the bound across this parameter's range.", None),
            Self::LockAxes => {
                ("Lock the axes", "Keep every plot's ranges as they are, whatever the sliders do.", plain(Key::L))
            }
            Self::Show(Tab::Sensitivity) => (
                "What matters",
                "Every parameter, ranked by what a tenth more or less does to the bound.",
                plain(Key::Num9),
            ),
            Self::Show(Tab::Network) => ("Network", "The map, and every flow against its deadline.", plain(Key::Num0)),
            Self::Show(Tab::Curves) => {
                ("Curves", "Arrival against service, with the delay as a distance.", plain(Key::Num1))
            }
            Self::Show(Tab::Bounds) => {
                ("Compare methods", "The delay bound by each method, beside its curves.", plain(Key::Num2))
            }
            Self::Show(Tab::Timeline) => ("Timeline", "The simulated packets and credits over time.", plain(Key::Num3)),
            Self::Show(Tab::Port) => {
                ("The port", "Its queues, credits and gates, and the packet on the link, at the cursor.", plain(Key::V))
            }
            Self::Show(Tab::Claims) => {
                ("Claims", "Which models hold on this trace, and where the others fail.", plain(Key::Num4))
            }
            Self::Show(Tab::Sweep) => {
                ("Sweep", "The bounds across the range of one parameter or two.", plain(Key::Num5))
            }
            Self::Show(Tab::Path) => {
                ("Path", "Each flow's end-to-end bound and deadline, hop by hop.", plain(Key::Num6))
            }
            Self::Show(Tab::Fit) => {
                ("Fit", "Measure a flow's listed packets, and fit a contract to them.", plain(Key::Num7))
            }
            Self::Show(Tab::Calculator) => {
                ("Calculator", "Type any curves, convolve them and measure their distances.", plain(Key::Num8))
            }
            Self::Mirror => ("Max-plus", "Swap the axes: time against data, with the delay vertical.", plain(Key::M)),
            Self::NextQueue => ("Next queue", "Show the next queue.", plain(Key::Q)),
            Self::Fit => ("Fit the view", "Show the whole subject of every plot again.", plain(Key::F)),
            Self::Zoom(true) => {
                ("Zoom in", "Zoom the timeline in around the cursor or the selected packet.", plain(Key::I))
            }
            Self::Zoom(false) => {
                ("Zoom out", "Zoom the timeline out around the cursor or the selected packet.", plain(Key::O))
            }
            Self::SinglePane => ("One pane at a time", "Give one plot all the room.", plain(Key::Z)),
            Self::Editor => ("Editor", "Show or hide the editor.", plain(Key::B)),
            Self::Present => (
                "Presentation mode",
                "The whole screen and large type, for a projector. F11 does the same.",
                plain(Key::F5),
            ),
            Self::Theme(Theme::System) => ("Theme of the system", "Follow the desktop.", None),
            Self::Theme(Theme::Light) => ("Light theme", "Dark on light.", None),
            Self::Theme(Theme::Dark) => ("Dark theme", "Light on dark.", None),
            Self::Play => ("Play or pause", "Run the cursor along the timeline.", plain(Key::Space)),
            Self::Step(false) => ("Previous event", "Move the cursor to the event before.", plain(Key::Comma)),
            Self::Step(true) => ("Next event", "Move the cursor to the next event.", plain(Key::Period)),
            Self::SelectPacket(false) => ("Previous packet", "Select the queue's packet before.", plain(Key::J)),
            Self::SelectPacket(true) => ("Next packet", "Select the queue's next packet.", plain(Key::K)),
            Self::Deselect => (
                "Clear the selection",
                "Drop the cursor and the selected packet, and stop any animation.",
                plain(Key::Escape),
            ),
            Self::Lessons => ("Take a lesson", "Short guided tours, with exercises. No reading is needed first.", None),
            Self::GoToStep(_) => ("Step", "Go to this step.", None),
            Self::ForgetProgress => (
                "Forget my progress",
                "Mark every step of these lessons as still to do, and drop your answers to them.",
                None,
            ),
            Self::Handout => ("Handout…", "Write a lesson as a worksheet, in HTML or LaTeX.", None),
            Self::BeginAs(_) => ("Begin", "Begin the homework under this name.", None),
            Self::ChangeStudent => {
                ("Another student…", "Give another name. The answers so far are kept under this one.", None)
            }
            Self::HandIn | Self::HandInAs(_) => {
                ("Hand in…", "Save your answers as one small file, for your lecturer.", None)
            }
            Self::Mark => ("Mark hand-ins…", "Choose the students' files, or drop them on the window.", None),
            Self::EditLesson => ("Edit this lesson", "Change it in the window.", None),
            Self::AddStep => (
                "Add this view as a step",
                "Write a lesson from the scenario, the plots and the zoom as they are.",
                None,
            ),
            Self::ReplaceView => ("Put this view in the step", "The step keeps its words and its task.", None),
            Self::Write | Self::ContinueDraft(_) => {
                ("Back to writing", "Go back to the lesson that you are writing.", None)
            }
            Self::SetUpView => {
                ("Set up the next step", "Go back to your scenario, and add what you see there as the next step.", None)
            }
            Self::Preview => ("Preview", "Take the lesson as a student would.", None),
            Self::SaveLesson(false) => {
                ("Save the lesson", "Write it to a file, which you need to change it or to mark it later.", None)
            }
            Self::SaveLesson(true) => ("Save the lesson as…", "Write it to another file.", None),
            Self::PutDraftAway => ("Stop writing", "What is not saved is kept in the Lessons menu.", None),
            Self::DiscardDraft | Self::DiscardDraftNow => {
                ("Discard the lesson…", "Drop what has not been saved.", None)
            }
            Self::FoldText => {
                ("Fold the text", "Give the plots the lesson's whole width, or bring its text back.", plain(Key::T))
            }
            Self::Glossary => ("Glossary", "What each symbol and term means.", None),
            Self::Lesson(..) => ("Lesson", "Start this lesson. Your scenario comes back when you close it.", None),
            Self::Turn(false) => ("Back", "Go to the lesson's step before.", plain(Key::PageUp)),
            Self::Turn(true) => ("Next", "Go to the lesson's next step.", plain(Key::PageDown)),
            Self::ResetStep => ("Reset", "Begin this step afresh. What you have answered stays on record.", None),
            Self::ReopenLesson => ("Back to the lesson", "Go on where you left it.", None),
            Self::CloseLesson => ("Close lesson", "Go back to your own scenario.", None),
            Self::Keys => ("Keys and mouse", "List the keys.", plain(Key::Questionmark)),
            Self::About => ("About", "The version, the sources and the licences.", None),
        }
    }
}
