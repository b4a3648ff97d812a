// The clipboard, which a browser refuses to a plain http host and to most frames.

const clipboard = {
  /** @param {string} text */
  async copyText(text) {
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      this.tellRefusal("This browser keeps the page from the clipboard. Copy it from here:", text);
    }
  },

  /**
   * @param {number} width
   * @param {number} height
   * @param {Uint8Array} rgba
   */
  async copyImage(width, height, rgba) {
    try {
      const canvas = new OffscreenCanvas(width, height);
      canvas.getContext("2d")?.putImageData(new ImageData(new Uint8ClampedArray(rgba), width, height), 0, 0);
      await navigator.clipboard.write([new ClipboardItem({ "image/png": canvas.convertToBlob() })]);
    } catch {
      this.tellRefusal("This browser keeps the page from the clipboard. Export the plot as PNG instead.", "");
    }
  },

  /**
   * @param {string} words
   * @param {string} text
   */
  tellRefusal(words, text) {
    const dialog = /** @type {HTMLDialogElement} */ (element("refused"));
    const box = /** @type {HTMLTextAreaElement} */ (element("uncopied"));
    element("refusal").textContent = words;
    box.value = text;
    box.hidden = text === "";
    dialog.showModal();
    box.select();
  },
};
