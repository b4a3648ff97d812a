//! Mathematics inside a label. Control characters mark it, and no name can contain those, so names stay text.

/// Around a part of a label that is mathematics.
pub(crate) const MATH: [char; 2] = ['\u{1}', '\u{2}'];
/// Within mathematics: what follows is a subscript, a superscript, or back on the line.
const SUBSCRIPT: char = '\u{3}';
const SUPERSCRIPT: char = '\u{4}';
const ON_THE_LINE: char = '\u{5}';
const MARKERS: [char; 5] = [MATH[0], MATH[1], SUBSCRIPT, SUPERSCRIPT, ON_THE_LINE];

/// Characters that LaTeX has only in mathematics, each before its command.
const SYMBOLS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\epsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu µ\mu ν\nu ξ\xi π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\phi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega ⊗\otimes ⊘\oslash ≤\leq ≥\geq ≤\le ≥\ge →\rightarrow →\to ×\times ✗\times ✓\surd ▶\triangleright −- ↓\downarrow ↑\uparrow ·\cdot ≈\approx ±\pm ∞\infty ≠\neq ′\prime …\ldots << >> || \\backslash {\{ }\} ~\sim";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Line,
    Subscript,
    Superscript,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Letter {
    pub letter: char,
    pub is_math: bool,
    pub level: Level,
    /// Where it is in the label, in bytes.
    pub offset: usize,
}

pub(crate) fn math(formula: &str) -> String {
    format!("{}{formula}{}", MATH[0], MATH[1])
}

/// A method's name, with its symbol as mathematics.
pub(crate) fn with_symbols(name: &str) -> String {
    name.replace("gˣ", &math("gˣ"))
}

/// A parameter's name, such as "burst σ", with the symbol that may end it as mathematics.
pub(crate) fn ending_in_symbol(name: &str) -> String {
    let is_symbol = |word: &str| word.chars().filter(|letter| as_script(*letter).is_none()).count() == 1;
    match name.rsplit_once(' ') {
        Some((rest, last)) if is_symbol(last) => format!("{rest} {}", math(last)),
        _ => name.to_owned(),
    }
}

/// A label without its markup.
pub fn plain(label: &str) -> String {
    label.replace(MARKERS, "")
}

/// The LaTeX for a character that it has only in mathematics.
pub(crate) fn command_of(letter: char) -> Option<&'static str> {
    SYMBOLS.split(' ').find_map(|entry| entry.strip_prefix(letter))
}

/// The ordinary letter, and its level, for a character that stands for a raised or lowered one.
pub(crate) fn as_script(letter: char) -> Option<(char, Level)> {
    let among = |scripts: &str, ordinary: &str| ordinary.chars().nth(scripts.chars().position(|own| own == letter)?);
    let raised = among("ˣᵐᴹᴸ⁺²³↓↑", "xmML+23↓↑").map(|letter| (letter, Level::Superscript));
    raised.or_else(|| among("ᵤ₁₂₃", "u123").map(|letter| (letter, Level::Subscript)))
}

/// A label's letters. In mathematics, lᵐ becomes an l and a raised m.
pub fn letters(label: &str) -> impl Iterator<Item = Letter> {
    let mut is_math = false;
    let mut level = Level::Line;
    label.char_indices().filter_map(move |(offset, letter)| {
        match letter {
            SUBSCRIPT => level = Level::Subscript,
            SUPERSCRIPT => level = Level::Superscript,
            ON_THE_LINE => level = Level::Line,
            _ if MATH.contains(&letter) => {
                is_math = letter == MATH[0];
                level = Level::Line;
            }
            _ => {
                let script = (is_math && level == Level::Line).then(|| as_script(letter)).flatten();
                let (letter, level) = script.unwrap_or((letter, level));
                return Some(Letter { letter, is_math, level, offset });
            }
        }
        None
    })
}

/// A title as a user types it, with mathematics between dollar signs. What is not understood stays as it is.
pub fn typed(title: &str) -> String {
    let title = title.replace(char::is_control, " ");
    let mut label = String::new();
    let mut rest = &title[..];
    while let Some((before, (formula, after))) =
        rest.split_once('$').and_then(|(before, rest)| Some((before, rest.split_once('$')?)))
    {
        label += before;
        label += &math(&typed_formula(formula));
        rest = after;
    }
    label + rest
}

fn typed_formula(mut rest: &str) -> String {
    let mut formula = String::new();
    while let Some(next) = take_letter(&mut rest) {
        if !matches!(next, '_' | '^') {
            formula.push(next);
            continue;
        }
        formula.push(if next == '_' { SUBSCRIPT } else { SUPERSCRIPT });
        match rest.strip_prefix('{').and_then(|group| group.split_once('}')) {
            Some((mut group, after)) => {
                formula.extend(std::iter::from_fn(|| take_letter(&mut group)));
                rest = after;
            }
            None => formula.extend(take_letter(&mut rest)),
        }
        formula.push(ON_THE_LINE);
    }
    formula
}

/// The next character, or the one that a command such as `\alpha` stands for.
fn take_letter(rest: &mut &str) -> Option<char> {
    let first = rest.chars().next()?;
    let after = &rest[first.len_utf8()..];
    let (name, beyond) =
        after.split_at(after.find(|letter: char| !letter.is_ascii_alphabetic()).unwrap_or(after.len()));
    let symbol = SYMBOLS.split(' ').find_map(|entry| {
        let (symbol, command) = entry.split_once('\\')?;
        symbol.chars().next().filter(|_| first == '\\' && command == name)
    });
    *rest = if symbol.is_some() { beyond } else { after };
    symbol.or(Some(first))
}
