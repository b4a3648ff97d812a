//! The calculator without a window.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use lastbit_engine::Error;
use lastbit_engine::calculator::{Calculation, Curve, Line, Mistake, Number, Value, split_lines};
use lastbit_engine::calculus::algebra::{Effort, Extended, Piece};
use lastbit_engine::model::id::QueueId;
use lastbit_engine::model::scenario::{MOST_LINES, Scenario};
use lastbit_engine::numbers::quantity::Digits;
use lastbit_engine::report;

use super::changes::Changes;
use super::figures::CalcFigure;
use super::subject::QueueNames;
use super::terminal::watched;
use super::{scenario_file, traffic};
use crate::files;

/// Of a curve that is printed as text.
const MOST_PRINTED_PIECES: usize = 24;

#[derive(Args)]
#[command(after_help = language())]
pub(super) struct CalcArguments {
    /// Lines such as 'f = bucket(4, 3); hdev(f, rate_latency(4, 3))', a file of them, or a scenario file that has some
    #[arg(allow_hyphen_values = true)]
    script: PathBuf,
    /// The last line's exact value as JSON
    #[arg(long)]
    json: bool,
    /// A scenario file or a preset, whose queue gives α, β and the other names
    #[arg(long)]
    scenario: Option<PathBuf>,
    #[command(flatten)]
    changes: Changes,
    #[command(flatten)]
    names: QueueNames,
    #[command(flatten)]
    figure: CalcFigure,
}

fn language() -> String {
    let functions =
        lastbit_engine::calculator::BUILTINS.iter().map(|(_, usage, meaning)| format!("  {usage:20}{meaning}\n"));
    format!(
        "Functions:\n{}\nA line is NAME = EXPRESSION or an expression, and ends with a newline or a semicolon. f(3) is a \
         curve's value. Numbers are exact, and are all plain or all have units.",
        functions.collect::<String>()
    )
}

/// Whether it has a file's extension and nothing that only a script has.
fn looks_like_a_file(script: &str) -> bool {
    let extension = Path::new(script).extension().and_then(|extension| extension.to_str()).unwrap_or_default();
    extension.starts_with(char::is_alphabetic) && !script.contains(['(', '=', ';', '#', '\n'])
}

/// The lines, each with its row in the text.
fn lines_of(text: &str) -> (Vec<usize>, Vec<String>) {
    text.lines().zip(1..).flat_map(|(row, number)| split_lines(row).into_iter().map(move |line| (number, line))).unzip()
}

/// The message, and under it the line with the place marked.
fn located(row: usize, line: &Line, Mistake { span, message, .. }: &Mistake) -> String {
    let width = |text: &str| text.chars().count();
    let before = width(&line.text[..span.start]);
    let marked = width(&line.text[span.clone()]);
    let skipped = before.saturating_sub(60);
    let shown: String = line.text.replace(char::is_control, " ").chars().skip(skipped).take(110).collect();
    format!("line {row}: {message}\n  {shown}\n  {}{}", " ".repeat(before - skipped), "^".repeat(marked.clamp(1, 50)))
}

fn number_text(number: &Number) -> String {
    match number.is_fraction() {
        true => format!("{} {} {}", number.in_full(), number.sign_of_rounding(), number.rounded(&Digits::usual())),
        false => number.in_full(),
    }
}

fn curve_text(out: &mut impl Write, label: &str, Curve { function, axes: [across, up], .. }: &Curve) -> io::Result<()> {
    let text = |value: Extended, units| Number::new(value, units).in_full();
    writeln!(out, "{label} is a curve:")?;
    for Piece { x, at, after, slope } in function.pieces().iter().take(MOST_PRINTED_PIECES) {
        let jump = if at == after { String::new() } else { format!(", then {}", text(after.clone(), *up)) };
        let slope = after.finite().and(up.over(*across)).map(|units| format!(", slope {}", text(slope.into(), units)));
        writeln!(
            out,
            "  at {}: {}{jump}{}",
            text(x.into(), *across),
            text(at.clone(), *up),
            slope.unwrap_or_default()
        )?;
    }
    if let more @ 1.. = function.pieces().len().saturating_sub(MOST_PRINTED_PIECES) {
        writeln!(out, "  and {more} more pieces, which --json lists")?;
    }
    let Some(cycle) = function.cycle() else { return Ok(()) };
    let [start, period] = [function.start(), &cycle.period].map(|length| text(length.into(), *across));
    writeln!(out, "  from {start} on it repeats every {period}, higher by {}", text((&cycle.rise).into(), *up))
}

/// Every number that is worked out, and the last line even if it is a curve.
fn print(out: &mut impl Write, calculation: &Calculation, last: usize) -> io::Result<()> {
    for (index, line) in calculation.lines.iter().enumerate() {
        match line.value() {
            Some(Value::Number(number)) if calculation.knob(index).is_none() || index == last => {
                writeln!(out, "{} = {}", line.label(), number_text(number))?;
            }
            Some(Value::Curve(curve)) if index == last => curve_text(out, line.label(), curve)?,
            _ => {}
        }
    }
    Ok(())
}

impl CalcArguments {
    /// The script's text, and the scenario if it is from one.
    fn read(&self) -> Result<(String, Option<Scenario>), Error> {
        let text = self.script.to_string_lossy();
        if !self.script.exists() && !looks_like_a_file(&text) {
            return Ok((text.into_owned(), None));
        }
        if self.script.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron")) {
            let scenario = scenario_file::open(&self.script)?;
            return Ok((scenario.calculator.join("\n"), Some(scenario)));
        }
        Ok((files::read_text(&self.script)?, None))
    }

    fn queue_in(&self, scenario: Option<&Scenario>) -> Result<Option<QueueId>, Error> {
        let Some(scenario) = scenario else {
            return if self.names.are_given() || self.changes.are_given() {
                Err(Error::new("--queue, --port and --set need --scenario"))
            } else {
                Ok(None)
            };
        };
        let animated = self.figure.animated_parameter(scenario);
        self.names.queue_in(scenario, animated.as_slice()).map(Some)
    }

    pub fn run(&self, out: &mut impl Write) -> Result<io::Result<()>, Error> {
        let (text, own) = self.read()?;
        let (rows, lines) = lines_of(&text);
        if lines.len() > MOST_LINES {
            return Err(Error::new(format!("the script has {} lines, and the limit is {MOST_LINES}", lines.len())));
        }
        let scenario = self.scenario.as_deref().map(scenario_file::open).transpose()?.or(own);
        let scenario = scenario.map(|scenario| self.changes.applied_to(scenario)).transpose()?;
        let queue = self.queue_in(scenario.as_ref())?;
        let analysis =
            traffic::analysis(Scenario { calculator: lines.clone(), ..scenario.unwrap_or_else(Scenario::empty) })?;
        let calculation = watched("Calculating", |progress| {
            Calculation::of(&lines, queue.map(|queue| (&analysis.bounds, queue)), &mut Effort::full(progress))
        });
        let located = |(index, mistake): (usize, &Mistake)| located(rows[index], &calculation.lines[index], mistake);
        let mistakes: Vec<String> = calculation.mistakes().take(5).map(located).collect();
        if !mistakes.is_empty() {
            return Err(Error::new(mistakes.join("\n")));
        }
        let mut values = calculation.lines.iter().enumerate().filter_map(|(index, line)| Some((index, line.value()?)));
        let (last, value) = values.next_back().ok_or_else(|| Error::new("the script has nothing to work out"))?;
        self.figure.write(analysis, queue.unwrap_or_default(), &calculation)?;
        Ok(if self.json { report::json::calculated(out, value) } else { print(out, &calculation, last) })
    }
}
