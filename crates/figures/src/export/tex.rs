//! Labels and tables as LaTeX that pdflatex takes with no extra package. The output is ASCII.

use super::table::{cells, numeric_columns};
use crate::plot::{Cell, Letter, Level, Table, as_script, command_of, letters, plain};

/// Accents, each with the letters that it makes and the letters that it sits on.
const ACCENTS: [(&str, &str, &str); 8] = [
    ("\\\"", "äëïöüÿÄËÏÖÜ", "aeiouyAEIOU"),
    ("\\'", "áéíóúýćńśźÁÉÍÓÚ", "aeiouycnszAEIOU"),
    ("\\`", "àèìòùÀÈÌÒÙ", "aeiouAEIOU"),
    ("\\^", "âêîôûÂÊÎÔÛ", "aeiouAEIOU"),
    ("\\~", "ãñõÃÑÕ", "anoANO"),
    ("\\c", "çşÇŞ", "csCS"),
    ("\\v", "čěřšžČŘŠŽ", "cerszCRSZ"),
    ("\\r", "åůÅ", "auA"),
];

/// `None` if pdflatex has no such letter.
fn in_text(letter: char) -> Option<String> {
    let accented = || {
        ACCENTS.iter().find_map(|(accent, made, bare)| {
            Some(format!("{accent}{{{}}}", bare.chars().nth(made.chars().position(|made| made == letter)?)?))
        })
    };
    let named = [
        ('ß', "ss"),
        ('æ', "ae"),
        ('Æ', "AE"),
        ('ø', "o"),
        ('Ø', "O"),
        ('ł', "l"),
        ('…', "ldots"),
        ('“', "textquotedblleft"),
        ('”', "textquotedblright"),
        ('‘', "textquoteleft"),
        ('’', "textquoteright"),
        ('–', "textendash"),
        ('—', "textemdash"),
        ('§', "S"),
        ('\\', "textbackslash"),
    ];
    if let Some((_, name)) = named.into_iter().find(|known| known.0 == letter) {
        return Some(format!("\\{name}{{}}"));
    }
    if let Some((letter, level)) = as_script(letter) {
        let sign = if level == Level::Subscript { '_' } else { '^' };
        return Some(format!("${{}}{sign}{{{}}}$", in_math(letter)?));
    }
    Some(match (letter, command_of(letter)) {
        ('°', _) => "${}^{\\circ}$".into(),
        ('′', _) => "${}'$".into(),
        (_, Some(symbol)) => format!("${symbol}$"),
        // LaTeX's own dollar sign comes from a font that is often only a bitmap.
        ('$', _) => "{\\char36}".into(),
        ('&' | '%' | '#' | '_', _) => format!("\\{letter}"),
        ('\u{a0}', _) => "~".into(),
        ('^', _) => "\\^{}".into(),
        ('"', _) => "\\texttt{\\char34}".into(),
        // Braces keep these from forming ligatures, and a bracket from being read as an option.
        ('-' | '`' | '\'' | '[' | ']' | '*', _) => format!("{{{letter}}}"),
        _ if letter.is_ascii() => letter.into(),
        _ => accented()?,
    })
}

/// `None` for a letter that is set as text even within mathematics.
fn in_math(letter: char) -> Option<String> {
    let is_plain = letter.is_ascii_alphanumeric() || " +-=()[]/,.:;!*".contains(letter);
    command_of(letter).map(|command| format!("{command} ")).or_else(|| is_plain.then(|| letter.into()))
}

/// A table has no picture to draw a letter in.
pub(super) fn table_warning(table: &Table) -> Option<String> {
    let lacking = cells(table, plain).concat().concat().chars().find(|letter| in_text(*letter).is_none())?;
    Some(format!("pdflatex has no {lacking}, so the table gives its code, U+{:04X}", u32::from(lacking)))
}

/// A label: its marked parts as maths, and all the rest, names included, as text.
/// A letter that pdflatex lacks is given by its code.
pub fn label(words: &str) -> String {
    label_with(words, |letter| format!("{{\\tiny U+{:04X}}}", u32::from(letter)))
}

/// `lacking` writes a letter that pdflatex does not have.
pub(super) fn label_with(words: &str, lacking: impl Fn(char) -> String) -> String {
    let as_text = |letter: char| in_text(letter).unwrap_or_else(|| lacking(letter));
    let as_math =
        |letter: &Letter| in_math(letter.letter).unwrap_or_else(|| format!("\\mbox{{{}}}", as_text(letter.letter)));
    // In a font these two are raised already.
    let level_of =
        |letter: &Letter| if matches!(letter.letter, '*' | '′') { Level::Superscript } else { letter.level };
    let all = letters(words).collect::<Vec<_>>();
    let mut tex = String::new();
    for part in all.chunk_by(|left, right| left.is_math == right.is_math) {
        if !part[0].is_math {
            tex.extend(part.iter().map(|letter| as_text(letter.letter)));
            continue;
        }
        tex.push('$');
        let mut scripts = 0;
        for run in part.chunk_by(|left, right| level_of(left) == level_of(right)) {
            let body: String = run.iter().map(as_math).collect();
            let level = level_of(&run[0]);
            scripts = if level == Level::Line { 0 } else { scripts + 1 };
            // A letter takes one script of each kind, so any more need a base of their own.
            let base = if scripts > 2 { "{}" } else { "" };
            tex += &match level {
                Level::Line => body,
                Level::Subscript => format!("{base}_{{{body}}}"),
                Level::Superscript => format!("{base}^{{{body}}}"),
            };
        }
        tex.push('$');
    }
    // Two formulas side by side would open a display.
    tex.replace("$$", "${}$")
}

/// Wraps `body` so that the file compiles alone, on a page of just its size, and can also be `\input`.
/// As an input, it has `beside` on both sides.
pub(super) fn standalone_or_input(preamble: &str, beside: &str, body: &str) -> String {
    format!(
        "% Made by Lastbit. Compile it with pdflatex, or \\input it{}.\n\
         \\expandafter\\ifx\\csname @nodocument\\endcsname\\relax\n  \\def\\lastbitopen{{{beside}}}\\def\\lastbitclose{{{beside}}}%\n\\else\n  \
         \\def\\lastbitopen{{\\documentclass{{article}}{preamble}\\begin{{document}}\\setbox0=\\hbox\\bgroup}}%\n  \
         \\def\\lastbitclose{{\\egroup\\pdfpagewidth=\\wd0 \\pdfpageheight=\\dimexpr\\ht0+\\dp0\\relax\\hoffset=-1in \\voffset=-1in \\shipout\\box0 \\end{{document}}}}%\n\
         \\fi\n\\lastbitopen%\n{body}%\n\\lastbitclose%\n",
        if preamble.is_empty() { String::new() } else { format!(" after {preamble}") },
    )
}

pub(super) fn table(table: &Table) -> String {
    let mut texts = cells(table, label);
    let mut stretch = "";
    for (text, cell) in texts[1..].iter_mut().flatten().zip(table.rows.iter().flatten()) {
        if let Cell::Formula(_, latex) = cell {
            *text = format!("${latex}$");
            stretch = "\\renewcommand{\\arraystretch}{1.45}";
        }
    }
    let rows: Vec<String> = texts.iter().map(|row| format!("{} \\\\\n", row.join(" & "))).collect();
    let columns: String = numeric_columns(table).map(|numeric| if numeric { 'r' } else { 'l' }).collect();
    standalone_or_input(
        "",
        "",
        &format!(
            "{{{stretch}\\begin{{tabular}}{{{columns}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}}}",
            rows[0],
            rows[1..].concat()
        ),
    )
}
