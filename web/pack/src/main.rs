//! Packs the window's WebAssembly, the page's scripts and the licences into one HTML file. `web/build` runs it.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use lzma_rust2::{LzipOptions, LzipWriter};
use wasm_bindgen_cli_support::Bindgen;

/// `start` comes last, as it uses the others.
const SCRIPTS: [&str; 7] = ["cover", "page", "storage", "files", "clipboard", "jobs", "start"];

/// The page shows progress piece by piece.
const PIECE_BYTES: usize = 96 << 10;

fn read(path: impl AsRef<Path>) -> Result<String> {
    std::fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.as_ref().display()))
}

/// The module as a browser runs it, and the script that binds it to a global name.
fn bound(program: &Path, name: &str) -> Result<(Vec<u8>, String)> {
    let mut bindgen = Bindgen::new();
    bindgen.input_path(program).no_modules(true)?.no_modules_global(name)?;
    bindgen.remove_name_section(true).remove_producers_section(true);
    let mut output = bindgen.generate_output()?;
    Ok((output.wasm_mut().emit_wasm(), output.js().to_owned()))
}

fn pieces(module: &[u8]) -> Result<Vec<String>> {
    let mut encoder = LzipWriter::new(Vec::new(), LzipOptions::with_preset(7));
    encoder.write_all(module)?;
    let piece = |bytes| format!(r#"<script class="piece" type="text/plain">{}</script>"#, STANDARD.encode(bytes));
    Ok(encoder.finish()?.chunks(PIECE_BYTES).map(piece).collect())
}

/// Text that can stand in a script element.
fn inert(text: String) -> Result<String> {
    let lowercase = text.to_lowercase();
    ensure!(!lowercase.contains("</script") && !lowercase.contains("<!--"), "a script would end its own element");
    Ok(text)
}

fn page(built: &Path, licences: &Path) -> Result<String> {
    let (module, bindings) = bound(&built.join("lastbit.wasm"), "wasm_bindgen")?;
    let (unpacker, unpacker_bindings) = bound(&built.join("lastbit_unpack.wasm"), "unpacker")?;
    let pieces = pieces(&module)?;
    let scripts: Result<Vec<String>> = SCRIPTS.iter().map(|name| read(format!("web/page/{name}.js"))).collect();
    let parts = [
        ("{{icon}}", STANDARD.encode(read("assets/lastbit.svg")?)),
        ("{{style}}", read("web/page/style.css")?),
        ("{{piece count}}", pieces.len().to_string()),
        ("{{bindings}}", inert(bindings)?),
        ("{{unpacker}}", STANDARD.encode(unpacker)),
        ("{{unpacker bindings}}", inert(unpacker_bindings)?),
        ("{{worker}}", inert(read("web/worker/worker.js")?)?),
        ("{{scripts}}", inert(format!("\"use strict\";\n{}", scripts?.join("\n")))?),
        ("{{licences}}", inert(read(licences)?)?),
        ("{{pieces}}", pieces.join("\n")),
    ];
    let template = read("web/page/page.html")?;
    Ok(parts.iter().fold(template, |page, (slot, text)| page.replacen(slot, text, 1)))
}

fn main() -> Result<()> {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [built, licences, output] = &arguments[..] else { bail!("usage: lastbit-pack FOLDER LICENCES OUT.html") };
    std::fs::write(output, page(built, licences)?).with_context(|| format!("cannot write {}", output.display()))
}
