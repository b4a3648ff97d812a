// Loads the program, and opens the window.

const NO_WEBGL =
  "Lastbit draws with WebGL, which this browser does not offer. " +
  "Switch on graphics acceleration in its settings, try another browser, or use the desktop app.";
const NO_WASM =
  "Lastbit runs as WebAssembly, which this browser does not offer. Try another browser, or use the desktop app.";
const INCOMPLETE = "This page is incomplete or damaged. Load or download it again.";

/** @param {HTMLCanvasElement} canvas */
function hasWebGl(canvas) {
  return (canvas.getContext("webgl2") ?? canvas.getContext("webgl")) !== null;
}

/** Waits for the rest of the file, and shows how much has come. */
async function arrival() {
  const watcher = new MutationObserver(() => cover.showProgress(page.pieces().length));
  watcher.observe(document.body, { childList: true });
  await new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
  watcher.disconnect();
  element("loading").removeAttribute("value");
}

/** @param {Element} piece */
function bytesOf(piece) {
  const letters = atob(piece.textContent ?? "");
  const bytes = new Uint8Array(letters.length);
  for (let index = 0; index < letters.length; index += 1) {
    bytes[index] = letters.charCodeAt(index);
  }
  return bytes;
}

/** The program's bytes, unless the page is damaged. */
async function unpacked() {
  await unpacker({ module_or_path: bytesOf(element("unpacking")) });
  return unpacker.unpack(new Uint8Array(await new Blob(page.pieces().map(bytesOf)).arrayBuffer()));
}

/** @param {HTMLCanvasElement} canvas */
function listen(canvas) {
  userFiles.listen();
  addEventListener("hashchange", () => {
    tabMemory.forget();
    wasm_bindgen.openLink(page.links().at(-1));
  });
  addEventListener("beforeunload", (event) => page.wouldLoseWork && event.preventDefault());
  // The browser would take Export's key to its address bar.
  addEventListener("keydown", (event) => event.key === "e" && (event.ctrlKey || event.metaKey) && event.preventDefault(), true);
  // These two present. Ctrl+R and Ctrl+F5 still reload.
  addEventListener("keydown", (event) => ["F5", "F11"].includes(event.key) && !event.ctrlKey && !event.shiftKey && event.preventDefault(), true);
  addEventListener("fullscreenchange", () => wasm_bindgen.repaint());
  addEventListener("error", (event) => {
    if (String(event.error?.stack).includes("wasm")) {
      cover.offerWays(`A fault in Lastbit stopped it (${cover.fault || event.message}).`);
    }
  });
  canvas.addEventListener("webglcontextlost", () => cover.offerWays("The browser has taken its graphics away."));
}

async function start() {
  if (!("WebAssembly" in globalThis)) {
    return cover.say(NO_WASM);
  }
  if (!hasWebGl(document.createElement("canvas"))) {
    return cover.say(NO_WEBGL);
  }
  await arrival();
  const bytes = await unpacked().catch(() => undefined);
  if (bytes === undefined) {
    return cover.say(INCOMPLETE);
  }
  const program = await WebAssembly.compile(bytes);
  await wasm_bindgen({ module_or_path: program });
  await home.open();
  workers.open(program);

  // To follow a link again is to see it as it was sent.
  const [navigation] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
  if (navigation?.type === "navigate") {
    tabMemory.forget();
  }
  const canvas = /** @type {HTMLCanvasElement} */ (element("window"));
  listen(canvas);
  await wasm_bindgen.launch(canvas, page.links());
  cover.lift();
}

start().catch((cause) => cover.say(`Lastbit could not start: ${cover.fault || cause}`));
