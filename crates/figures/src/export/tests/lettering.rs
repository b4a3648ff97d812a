use lastbit_engine::model::scenario::Finish;

use super::*;
use crate::layout::{TextRun, Typeface};
use crate::plot::{Level, typed};

fn editable(run: &Run, plot: Plot, view: &View) -> String {
    let style = Style { format: Format::Svg, typeface: Typeface::Serif, keeps_text: true, ..Style::default() };
    String::from_utf8(bytes(run, 1, plot, view, style)).unwrap()
}

#[test]
fn the_serif_has_italic_symbols_and_real_scripts_but_names_stay_upright() {
    let runs = TextRun::all(&typed(r"Aα $\alpha_{1}(lᵐ)$"), Typeface::Serif);
    let runs: Vec<(&str, Level)> = runs.iter().map(|run| (&run.glyphs[..], run.level)).collect();
    let line = |glyphs| (glyphs, Level::Line);
    let expected =
        [line("Aα "), line("𝛼"), ("1", Level::Subscript), line("("), line("𝑙"), ("𝑚", Level::Superscript), line(")")];
    assert_eq!(runs, expected);
}

#[test]
fn a_typed_title_becomes_latex_that_can_run_nothing() {
    let tex = |title: &str| tex::label(&typed(title));
    assert_eq!(tex(r"$\sigma_u^{2}$ costs $5"), r"$\sigma _{u}^{2}$ costs {\char36}5");
    assert_eq!(tex("$g₁↓$ $β*↑$"), r"$g_{1}^{\downarrow }$ $\beta ^{*\uparrow }$");
    assert_eq!(tex("$a^b_c^d$"), "$a^{b}_{c}{}^{d}$");
    assert_eq!(tex(r"$\input{x}%$"), r"$\backslash input\{ x\} \mbox{\%}$");
}

#[test]
fn an_svg_can_keep_each_label_as_one_text() {
    let view = View { finish: Finish { title: "<b>&".into(), ..Finish::default() }, ..View::default() };
    let svg = editable(&run(case("cbs-frozen")), Plot::Curves, &view);
    let document = roxmltree::Document::parse(&svg).unwrap();
    let whole = |node: roxmltree::Node<'_, '_>| {
        node.descendants().filter(|part| part.is_text()).filter_map(|part| part.text()).collect()
    };
    let labels: Vec<String> = document.descendants().filter(|node| node.has_tag_name("text")).map(whole).collect();
    for expected in ["<b>&", "delay ≤ 430 µs", "arrival curve α", "data of A (bytes)"] {
        assert!(labels.iter().any(|label| label == expected), "{expected}: {labels:?}");
    }
    assert!(svg.contains(r#"arrival curve <tspan font-style="italic">α</tspan>"#));
    assert!(!svg.contains("<use") && !svg.contains("fill-opacity=\"0\""));
}

#[test]
fn a_letter_that_no_font_has_gets_a_warning() {
    // Unicode has assigned nothing to U+0378.
    for (name, is_warned) in [("Привет", false), ("a\u{378}", true)] {
        let mut scenario = case("cbs-top");
        scenario.apply(Edit::Rename(Owner::Queue(queue(0)), name.into()));
        let run = run(scenario);
        for format in [Format::Pdf, Format::Svg, Format::Png, Format::Tex] {
            let style = Style { format, dpi: 30, ..Style::default() };
            let written =
                export(&Scene::new(&run.analysis, Some(&run), queue(0)), Plot::Credit, &View::default(), style)
                    .unwrap();
            assert_eq!(written.warning.is_some_and(|warning| warning.contains("U+0378")), is_warned, "{format:?}");
        }
    }
}
