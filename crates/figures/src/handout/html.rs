//! A handout as one HTML file, which loads nothing and runs nothing.

use super::{Block, Handout, ON_PAPER};
use crate::export::{escaped, inline_svg};
use crate::lesson::{Typeset, spans, typeset};

const STYLE: &str = "\
@page { margin: 20mm; }
body { font: 10.5pt/1.4 Georgia, 'DejaVu Serif', serif; color: #000; background: #fff; max-width: 6.6in; margin: 2em auto; }
h1 { font-size: 19pt; margin: 0 0 0.2em; }
h2 { font-size: 13pt; margin: 1.4em 0 0.3em; break-after: avoid; }
p { margin: 0.45em 0; overflow-wrap: break-word; }
figure { margin: 0.4em 0; }
figure, table, .formula, .room { break-inside: avoid; }
.asked { break-after: avoid; }
svg { max-width: 100%; height: auto; }
.formula { text-align: center; }
.inline { display: inline-block; line-height: 0; }
.goal { margin: 0.1em 0 0.1em 1.5em; }
.room div { height: 2em; border-bottom: 0.5pt solid #999; }
table { font-size: 9pt; line-height: 1.25; border-collapse: collapse; margin: 0.4em 0; }
th, td { text-align: left; vertical-align: top; padding: 0 1em 0 0; }
th, td:last-child { white-space: nowrap; }
@media print { body { margin: 0 auto; } }
";

/// Its `svg` element, and its depth.
fn set(latex: &str, is_inline: bool) -> Option<Typeset> {
    let Typeset { svg, depth } = typeset(latex, [0; 3], is_inline).ok()?;
    Some(Typeset { svg: svg[svg.find("<svg")?..].to_owned(), depth })
}

fn prose(words: &str) -> String {
    let span = |(span, is_math): (&str, bool)| match is_math.then(|| set(span, true)).flatten() {
        Some(Typeset { svg, depth }) => {
            let style = format!("transform: translateY({:.0}%)", 100.0 * depth);
            format!(
                "<span class=\"inline\" role=\"img\" aria-label=\"{}\" style=\"{style}\">{svg}</span>",
                escaped(span)
            )
        }
        None => escaped(span),
    };
    spans(words).map(span).collect()
}

fn formula(latex: &str) -> String {
    match set(latex, false) {
        Some(Typeset { svg, .. }) => {
            format!("<p class=\"formula\" role=\"img\" aria-label=\"{}\">{svg}</p>", escaped(latex))
        }
        None => format!("<p class=\"formula\">{}</p>", escaped(latex)),
    }
}

/// `number` is its own in the whole handout.
fn element(block: &Block, number: usize) -> String {
    match block {
        Block::Prose(words) => format!("<p>{}</p>", prose(words)),
        Block::Formula(latex) => formula(latex),
        Block::Labelled(label, words) => format!("<p class=\"asked\"><b>{label}</b> {}</p>", prose(words)),
        Block::Goal(words) => format!("<p class=\"goal\">☐ {}</p>", prose(words)),
        Block::Room(lines) => format!("<div class=\"room\">{}</div>", "<div></div>".repeat(*lines)),
        Block::Figure(sheet) => format!("<figure>{}</figure>", inline_svg(sheet, number)),
        Block::Symbols(symbols) => {
            let rows = symbols.iter().map(|(symbol, value)| {
                let [name, meaning, value] = [symbol.name(), symbol.meaning, value].map(escaped);
                format!("<tr><th>{name}</th><td>{meaning}</td><td>{value}</td></tr>\n")
            });
            format!("<table>\n{}</table>", rows.collect::<String>())
        }
    }
}

pub(super) fn document(handout: &Handout) -> String {
    let title = escaped(&handout.title) + if handout.has_solutions { ", with solutions" } else { "" };
    let mut lines = vec![
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">".to_owned(),
        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">".to_owned(),
        format!("<title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>"),
        format!("<h1>{title}</h1>\n<p>{}</p>\n<p><small>{ON_PAPER}</small></p>", escaped(&handout.summary)),
    ];
    for (section, number) in handout.sections.iter().zip(1..) {
        lines.push(format!("<h2>{number}. {}</h2>", escaped(&section.title)));
        for block in &section.blocks {
            lines.push(element(block, lines.len()));
        }
    }
    lines.join("\n") + "\n</body>\n</html>\n"
}
