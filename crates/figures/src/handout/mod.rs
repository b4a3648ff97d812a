//! A lesson as a worksheet. Whatever a lesson file says stays text: it can add no markup and run no command.

mod html;
mod latex;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::slice::from_ref;

use lastbit_engine::Error;
use lastbit_engine::numbers::quantity::Worded;
use lastbit_engine::support::progress::Progress;
use serde::{Deserialize, Serialize};

use crate::export::{Format, Sheet, Size, Style};
use crate::layout::Typeface;
use crate::lesson::{Facts, KEEPS_CONTRACTS, Lesson, Paragraph, Step, StepResults, Symbol, Task};
use crate::plot::Plot;

/// In inches: the text of an A4 or a letter page with margins of 2 cm.
const WIDTH: f32 = 6.6;
const ON_PAPER: &str = "Where the text speaks of sliders or keys, it means the same lesson in Lastbit.";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Html,
    Latex,
}

enum Block {
    /// As [`crate::lesson::spans`] reads it, like all words here.
    Prose(String),
    /// LaTeX.
    Formula(String),
    /// A run-in heading, such as "Exercise.", and its words.
    Labelled(&'static str, String),
    /// A line to tick.
    Goal(String),
    /// Lines to write on.
    Room(usize),
    Figure(Box<Sheet>),
    /// Each with its value.
    Symbols(Vec<(&'static Symbol, String)>),
}

struct Section {
    title: String,
    blocks: Vec<Block>,
}

struct Handout {
    title: String,
    summary: String,
    has_solutions: bool,
    sections: Vec<Section>,
}

impl Kind {
    pub fn of(path: &Path) -> Result<Self, Error> {
        let extension = path.extension().and_then(|extension| extension.to_str()).unwrap_or_default();
        match &extension.to_ascii_lowercase()[..] {
            "html" | "htm" => Ok(Self::Html),
            "tex" => Ok(Self::Latex),
            _ => Err(Error::new(format!("{}: unknown extension \"{extension}\"; use html or tex", path.display()))),
        }
    }
}

/// The file's contents.
pub fn handout(lesson: &Lesson, has_solutions: bool, kind: Kind, progress: &Progress) -> Result<String, Error> {
    let mut sections = Vec::new();
    let mut known = Vec::new();
    for (index, step) in lesson.steps.iter().enumerate() {
        if progress.is_cancelled() {
            return Err(Error::new("the handout was cancelled"));
        }
        progress.report(index, lesson.steps.len());
        let blocks = blocks(step, has_solutions, kind, &mut known)
            .map_err(|error| error.within(format!("step {}", index + 1)))?;
        sections.push(Section { title: printable(&step.title), blocks });
    }
    let handout =
        Handout { title: printable(&lesson.title), summary: printable(&lesson.summary), has_solutions, sections };
    Ok(match kind {
        Kind::Html => html::document(&handout),
        Kind::Latex => latex::document(&handout),
    })
}

/// Without control characters, two of which mark mathematics in a label.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

fn filled(paragraph: &Paragraph, facts: &Facts<'_>) -> String {
    Worded::of(|digits| paragraph.filled(facts, digits)).text
}

fn block(paragraph: &Paragraph, facts: &Facts<'_>) -> Block {
    let text = filled(paragraph, facts);
    if paragraph.is_formula { Block::Formula(text) } else { Block::Prose(text) }
}

/// Paragraphs under a run-in heading.
fn labelled(label: &'static str, paragraphs: &[Paragraph], facts: &Facts<'_>) -> Vec<Block> {
    let mut blocks: Vec<Block> = paragraphs.iter().map(|paragraph| block(paragraph, facts)).collect();
    match blocks.first_mut() {
        Some(Block::Prose(words)) => blocks[0] = Block::Labelled(label, std::mem::take(words)),
        _ => blocks.insert(0, Block::Labelled(label, String::new())),
    }
    blocks
}

/// A plot, or the reason why it has nothing to show.
fn figure(step: &Step, results: &StepResults<'_>, plot: Plot, is_answered: bool, kind: Kind) -> Block {
    let size = match plot {
        Plot::Curves | Plot::MaxPlus | Plot::Claim => Size::Handout(WIDTH, Some(2.2)),
        Plot::Calculator => Size::Handout(WIDTH, Some(2.8)),
        _ => Size::Handout(WIDTH, None),
    };
    let format = if kind == Kind::Latex { Format::Tex } else { Format::Svg };
    let style = Style { format, size, typeface: Typeface::Serif, ..Style::default() };
    match Sheet::of(&results.scene(), plot, &step.view(plot, is_answered), style) {
        Ok(sheet) => Block::Figure(Box::new(sheet)),
        Err(reason) => Block::Labelled("No figure:", printable(&format!("{reason}."))),
    }
}

/// `known` are the symbols of the steps before.
fn blocks(step: &Step, has_solutions: bool, kind: Kind, known: &mut Vec<&'static Symbol>) -> Result<Vec<Block>, Error> {
    let given = StepResults::of(step, &step.scenario)?;
    let example = step.challenge().filter(|_| has_solutions).map(|challenge| StepResults::of(step, &challenge.example));
    let example = example.transpose()?;
    let facts = given.facts();
    let drawn = example.as_ref().unwrap_or(&given);
    let is_answered = has_solutions || step.task.is_none();
    let figures: Vec<Block> = step.show.iter().map(|&plot| figure(step, drawn, plot, is_answered, kind)).collect();
    let sheets = figures.iter().filter_map(|block| if let Block::Figure(sheet) = block { Some(sheet) } else { None });
    let mut symbols = step.used_symbols(sheets.flat_map(|sheet| sheet.figure.labels()), &facts, is_answered);
    symbols.retain(|symbol| step.repeats(symbol) || !known.contains(symbol));
    known.extend(&symbols);
    let mut blocks: Vec<Block> = step.text.iter().map(|paragraph| block(paragraph, &facts)).collect();
    if step.show.contains(&Plot::Calculator) {
        blocks.push(Block::Labelled("Calculator.", printable(&step.scenario.calculator.join(";  "))));
    }
    blocks.extend(figures);
    if !symbols.is_empty() {
        blocks.push(Block::Symbols(
            symbols.into_iter().map(|symbol| (symbol, step.value_of(symbol, &facts, is_answered).text)).collect(),
        ));
    }
    if let Some(task) = &step.task {
        blocks.extend(question(step, task, &facts));
        blocks.extend(if has_solutions { solution(step, task, &drawn.facts()) } else { vec![room(task)] });
    }
    Ok(blocks)
}

fn question(step: &Step, task: &Task, facts: &Facts<'_>) -> Vec<Block> {
    let label = match task {
        Task::YesOrNo(_) => "Yes or no?",
        Task::Point(_) => "Mark it in the figure.",
        Task::Sketch(_) => "Sketch it in the figure.",
        Task::Exercise(_) => "Exercise.",
        Task::Challenge(_) => "Challenge.",
    };
    let mut blocks = labelled(label, from_ref(task.question()), facts);
    if let Some(challenge) = step.challenge() {
        blocks.extend(challenge.goals.iter().map(|(words, _)| Block::Goal(filled(words, facts))));
        blocks.extend((!challenge.place.is_empty()).then(|| Block::Goal(KEEPS_CONTRACTS.to_owned())));
    }
    blocks.extend(task.hint().into_iter().flat_map(|hint| labelled("Hint.", from_ref(hint), facts)));
    blocks
}

fn room(task: &Task) -> Block {
    Block::Room(if task.is_prediction() { 2 } else { 3 })
}

/// The answer in short, and then worked out. For a challenge, `facts` are of its example.
fn solution(step: &Step, task: &Task, facts: &Facts<'_>) -> Vec<Block> {
    let answer = step.right_answer(facts).unwrap_or_else(|| "It cannot be told".to_owned());
    let worked = task.solution().iter().map(|paragraph| block(paragraph, facts));
    [Block::Labelled("Solution.", format!("{answer}."))].into_iter().chain(worked).collect()
}
