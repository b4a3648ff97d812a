//! Labels and tables as LaTeX that pdflatex takes with no extra package. The output is ASCII.

use super::{cells, numeric_columns};
use crate::figure::{MATH, Table};

/// Characters that LaTeX has only in maths.
const SYMBOLS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\epsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega ⊗\otimes ⊘\oslash ≤\leq ≥\geq →\rightarrow ×\times ✗\times ✓\surd −- ↓{}^{\downarrow} ↑{}^{\uparrow} ˣ{}^{x} ᵐ{}^{m} ᴹ{}^{M} ᴸ{}^{L} ⁺{}^{+} ᵤ{}_{u} ₁{}_{1} ₂{}_{2} ₃{}_{3} ·\cdot ≈\approx ±\pm ∞\infty ≠\neq ²{}^{2} ³{}^{3} ′{}^{\prime} °{}^{\circ} << >> || \\backslash {\{ }\} ~\sim";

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

fn symbol(letter: char) -> Option<&'static str> {
    SYMBOLS.split(' ').find_map(|entry| entry.strip_prefix(letter))
}

fn in_text(letter: char) -> String {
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
        return format!("\\{name}{{}}");
    }
    match (letter, symbol(letter)) {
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
        _ => accented().unwrap_or_else(|| format!("{{\\tiny U+{:04X}}}", u32::from(letter))),
    }
}

/// A label: its marked parts as maths, and all the rest, names included, as text.
pub(crate) fn label(words: &str) -> String {
    let (mut tex, mut in_math) = (String::new(), false);
    for letter in words.chars() {
        match letter {
            _ if MATH.contains(&letter) => {
                in_math = letter == MATH[0];
                tex.push('$');
            }
            '*' if in_math => tex += "^{*}",
            _ if in_math => {
                tex += &symbol(letter)
                    .map_or_else(|| letter.into(), |symbol| format!("{} ", symbol.trim_start_matches("{}")))
            }
            _ => tex += &in_text(letter),
        }
    }
    // Two formulas side by side would open a display.
    tex.replace("$$", "${}$")
}

/// Wraps `body` so that the file compiles alone, on a page of just its size, and can also be `\input`.
pub(super) fn standalone_or_input(preamble: &str, body: &str) -> String {
    format!(
        "% Made by Lastbit. Compile it with pdflatex, or \\input it{}.\n\
         \\expandafter\\ifx\\csname @nodocument\\endcsname\\relax\n  \\def\\lastbitopen{{}}\\def\\lastbitclose{{}}%\n\\else\n  \
         \\def\\lastbitopen{{\\documentclass{{article}}{preamble}\\begin{{document}}\\setbox0=\\hbox\\bgroup}}%\n  \
         \\def\\lastbitclose{{\\egroup\\pdfpagewidth=\\wd0 \\pdfpageheight=\\dimexpr\\ht0+\\dp0\\relax\\hoffset=-1in \\voffset=-1in \\shipout\\box0 \\end{{document}}}}%\n\
         \\fi\n\\lastbitopen%\n{body}%\n\\lastbitclose%\n",
        if preamble.is_empty() { String::new() } else { format!(" after {preamble}") },
    )
}

pub(super) fn table(table: &Table) -> String {
    let rows: Vec<String> = cells(table, label).iter().map(|row| format!("{} \\\\\n", row.join(" & "))).collect();
    let columns: String = numeric_columns(table).map(|numeric| if numeric { 'r' } else { 'l' }).collect();
    standalone_or_input(
        "",
        &format!(
            "\\begin{{tabular}}{{{columns}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}",
            rows[0],
            rows[1..].concat()
        ),
    )
}
