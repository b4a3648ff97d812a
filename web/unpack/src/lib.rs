//! A small module that unpacks the large one. Browsers have only gzip built in, with which the page is half as large again.

use std::io::Read;

use lzma_rust2::LzipReader;
use wasm_bindgen::prelude::wasm_bindgen;

/// `None` if it is damaged or cut short.
#[wasm_bindgen]
pub fn unpack(packed: &[u8]) -> Option<Vec<u8>> {
    let mut module = Vec::new();
    LzipReader::new(packed).read_to_end(&mut module).ok()?;
    Some(module).filter(|module| !module.is_empty())
}
