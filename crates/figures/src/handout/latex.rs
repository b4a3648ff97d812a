//! A handout as one LaTeX file for pdflatex.

use super::{Block, Handout, ON_PAPER};
use crate::export::{tex_label, tikz_picture};
use crate::lesson::spans;

const PREAMBLE: &str = r"% Made by Lastbit. Compile it with pdflatex.
\documentclass[a4paper]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,pgfplots}
\pgfplotsset{compat=1.16}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5em}
\raggedbottom
\begin{document}
";

/// The commands that a formula may use. They only set mathematics, where others could read files or define macros.
const COMMANDS: &str = "alpha beta gamma delta epsilon varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho \
    sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega ell frac dfrac tfrac \
    sqrt binom text mathrm mathit mathbf mathsf mathcal mathbb operatorname left right big Big bigl bigr Bigl Bigr \
    lceil rceil lfloor rfloor langle rangle le ge leq geq ne neq approx sim equiv ll gg in notin subset subseteq cup cap \
    cdot cdots ldots dots times div pm mp ast star circ prime otimes oslash oplus ominus wedge vee to mapsto rightarrow \
    leftarrow Rightarrow Leftarrow Leftrightarrow uparrow downarrow infty forall exists partial mid sum prod int lim inf \
    sup min max log ln exp bmod bar hat tilde vec dot overline underline quad qquad";

/// Whether a formula is only known commands and signs that have no other meaning to TeX.
fn is_plain_mathematics(formula: &str) -> bool {
    let mut rest = formula;
    let mut depth = 0_usize;
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        match first {
            '\\' if rest.starts_with([',', ';', ':', '!', ' ', '{', '}', '%', '|']) => rest = &rest[1..],
            '\\' => {
                let (name, after) =
                    rest.split_at(rest.find(|letter: char| !letter.is_ascii_alphabetic()).unwrap_or(rest.len()));
                rest = after;
                if !COMMANDS.split(' ').any(|known| known == name) {
                    return false;
                }
            }
            // Two of them spell out any character, a backslash too.
            '^' if rest.starts_with('^') => return false,
            '{' => depth += 1,
            '}' if depth > 0 => depth -= 1,
            _ if first.is_ascii_alphanumeric() || " ^_+-=<>()[]|/*,.;:!'".contains(first) => {}
            _ => return false,
        }
    }
    depth == 0
}

fn prose(words: &str) -> String {
    let span = |(span, is_math): (&str, bool)| {
        if is_math && is_plain_mathematics(span) { format!("\\({span}\\)") } else { tex_label(span) }
    };
    spans(words).map(span).collect()
}

fn paragraph(block: &Block) -> String {
    match block {
        Block::Prose(words) => prose(words),
        Block::Formula(formula) if is_plain_mathematics(formula) => {
            format!("\\centerline{{$\\displaystyle {formula} $}}")
        }
        Block::Formula(formula) => format!("\\begin{{center}}{}\\end{{center}}", tex_label(formula)),
        Block::Labelled(label, words) => format!("\\textbf{{{label}}} {}\\nopagebreak", prose(words)),
        Block::Goal(words) => format!("\\quad$\\square$ {}\\nopagebreak", prose(words)),
        Block::Room(lines) => {
            format!("\\parbox{{\\linewidth}}{{{}}}", vec!["\\rule{0pt}{1.4em}\\dotfill"; *lines].join("\\\\\n"))
        }
        Block::Figure(sheet) => tikz_picture(sheet),
        Block::Symbols(symbols) => {
            let rows = symbols.iter().map(|(symbol, value)| {
                format!("{} & {} & {} \\\\\n", symbol.in_latex(), tex_label(symbol.meaning), tex_label(value))
            });
            format!("{{\\small\\begin{{tabular}}{{@{{}}lp{{11cm}}l}}\n{}\\end{{tabular}}}}", rows.collect::<String>())
        }
    }
}

pub(super) fn document(handout: &Handout) -> String {
    let title = tex_label(&handout.title) + if handout.has_solutions { ", with solutions" } else { "" };
    let mut paragraphs = vec![
        format!("{PREAMBLE}{{\\LARGE\\bfseries {title}\\par}}"),
        tex_label(&handout.summary),
        format!("{{\\small {ON_PAPER}}}"),
    ];
    for (section, number) in handout.sections.iter().zip(1..) {
        paragraphs.push(format!("\\subsection*{{{number}. {}}}", tex_label(&section.title)));
        paragraphs.extend(section.blocks.iter().map(paragraph));
    }
    paragraphs.join("\n\n") + "\n\n\\end{document}\n"
}
