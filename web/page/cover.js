// What stands in front of the window: progress while it loads, and words when it cannot go on.

/** @param {string} id */
function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

const cover = {
  /** The message of the window's panic, if it had one. */
  fault: "",

  /** @param {number} pieces */
  showProgress(pieces) {
    element("loading").setAttribute("value", String(pieces));
  },

  lift() {
    element("cover").hidden = true;
  },

  /** @param {string} words */
  say(words) {
    element("words").textContent = words;
    element("loading").hidden = true;
    element("cover").hidden = false;
  },

  /**
   * For a window that has ended. Its memory is still there, and the work in it.
   * @param {string} cause
   */
  offerWays(cause) {
    const work = wasm_bindgen.unsavedWork();
    const advice = page.wouldLoseWork ? "Download your work before you reload." : "Your work is kept: reload to go on.";
    this.say(`${cause} ${advice}`);
    element("ways").hidden = false;
    element("rescue").hidden = work === undefined;
    element("rescue").onclick = () => userFiles.download("scenario.ron", new TextEncoder().encode(work));
    element("reload").onclick = () => location.reload();
    element("afresh").onclick = () => {
      tabMemory.forget();
      location.reload();
    };
  },
};

/**
 * Called on a panic, just before the trap that ends the window.
 * @param {string} message
 */
function reportFault(message) {
  cover.fault = message;
}
