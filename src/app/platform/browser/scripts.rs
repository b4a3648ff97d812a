//! What the scripts of `web/page` offer. Each is described where it is defined.

use lastbit_engine::Error;
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = userFiles, js_name = length, catch)]
    pub fn file_length(name: &str) -> Result<f64, JsValue>;
    #[wasm_bindgen(js_namespace = userFiles, js_name = read, catch)]
    pub fn read_file(name: &str, offset: f64, buffer: &mut [u8]) -> Result<usize, JsValue>;
    #[wasm_bindgen(js_namespace = userFiles, js_name = pick)]
    pub fn pick_files();
    #[wasm_bindgen(js_namespace = userFiles)]
    pub fn download(name: &str, bytes: &[u8]);

    #[wasm_bindgen(js_namespace = home, js_name = read)]
    pub fn read_stored(name: &str) -> Option<String>;
    #[wasm_bindgen(js_namespace = home, js_name = write, catch)]
    pub fn store(name: &str, text: &str) -> Result<(), JsValue>;
    #[wasm_bindgen(js_namespace = home, js_name = remove)]
    pub fn remove_stored(name: &str);
    #[wasm_bindgen(js_namespace = home, js_name = isRefused)]
    pub fn refuses_storage() -> bool;
    #[wasm_bindgen(js_namespace = home, js_name = ownCopy)]
    pub fn own_copy() -> String;
    #[wasm_bindgen(js_namespace = home, js_name = leftCopies)]
    pub fn left_copies() -> Vec<String>;

    #[wasm_bindgen(js_namespace = tabMemory, js_name = read)]
    pub fn recall(name: &str) -> Option<String>;
    #[wasm_bindgen(js_namespace = tabMemory, js_name = write)]
    pub fn remember(name: &str, text: Option<&str>);

    #[wasm_bindgen(js_namespace = clipboard, js_name = copyText)]
    pub fn copy_text(text: &str);
    #[wasm_bindgen(js_namespace = clipboard, js_name = copyImage)]
    pub fn copy_image(width: usize, height: usize, rgba: &[u8]);

    #[wasm_bindgen(js_namespace = page, js_name = address)]
    pub fn own_address() -> Option<String>;
    #[wasm_bindgen(js_namespace = page, js_name = copyWith)]
    pub fn page_with(title: &str, fragment: &str) -> Vec<u8>;
    #[wasm_bindgen(js_namespace = page, js_name = fillTheScreen)]
    pub fn fill_the_screen(fills: bool);
    #[wasm_bindgen(js_namespace = page, js_name = fillsTheScreen)]
    pub fn fills_the_screen() -> bool;
    #[wasm_bindgen(js_namespace = page, js_name = describe)]
    pub fn describe_page(title: &str, would_lose_work: bool);

    #[wasm_bindgen(js_name = reportFault)]
    pub fn report_fault(message: &str);
    #[wasm_bindgen(js_name = reportShare)]
    pub fn report_share(share: f32);

    pub type Job;
    #[wasm_bindgen(constructor)]
    pub fn new(task: &str, request: Vec<u8>) -> Job;
    #[wasm_bindgen(method, getter)]
    pub fn share(job: &Job) -> f32;
    #[wasm_bindgen(method, js_name = takeReply, catch)]
    pub fn take_reply(job: &Job) -> Result<Option<Vec<u8>>, JsValue>;
    #[wasm_bindgen(method)]
    pub fn cancel(job: &Job) -> bool;
}

/// A script throws the words that the user is to see.
pub(super) fn thrown(words: JsValue) -> Error {
    Error::new(words.as_string().unwrap_or_else(|| format!("{words:?}")))
}
