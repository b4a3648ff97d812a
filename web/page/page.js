// The page itself: its address, its title, and copies of it.

const page = {
  wouldLoseWork: false,

  /** @type {Element[]} What comes before the pieces, as it was loaded. What a host or an extension adds is left out. */
  parts: [...document.querySelectorAll("[data-own]")].map((part) => /** @type {Element} */ (part.cloneNode(true))),

  /** The program, as lzip in base64. */
  pieces() {
    return [...document.querySelectorAll("script.piece")];
  },

  /** The fragment that it was saved with, and that of its address. */
  links() {
    return [element("saved-link").textContent ?? "", location.hash].filter((link) => link !== "");
  },

  /** A path on this computer is no use to others, and a query may hold the user's token. */
  address() {
    return location.protocol.startsWith("http") ? `${location.protocol}//${location.host}${location.pathname}` : undefined;
  },

  /**
   * @param {string} title
   * @param {boolean} wouldLoseWork
   */
  describe(title, wouldLoseWork) {
    this.wouldLoseWork = wouldLoseWork;
    if (document.title !== title) {
      document.title = title;
    }
  },

  /**
   * A frame that does not allow it keeps its size.
   * @param {boolean} fills
   */
  fillTheScreen(fills) {
    if (fills !== this.fillsTheScreen() && document.fullscreenEnabled) {
      (fills ? document.documentElement.requestFullscreen() : document.exitFullscreen()).catch(() => undefined);
    }
  },

  fillsTheScreen() {
    return Boolean(document.fullscreenElement);
  },

  /**
   * The bytes of a copy that opens on a link's fragment.
   * @param {string} title
   * @param {string} fragment
   */
  copyWith(title, fragment) {
    const titled = document.createElement("title");
    titled.textContent = `${title} – Lastbit`;
    const [encoding, ...others] = this.parts;
    const parts = [encoding, titled, ...others, element("licences"), ...this.pieces()];
    const html = parts.map((part) => (part.id === "saved-link" ? withText(part, fragment) : part).outerHTML);
    return new TextEncoder().encode(`<!DOCTYPE html>\n<html lang="en">\n${html.join("\n")}\n</html>\n`);
  },
};

/**
 * @param {Element} part
 * @param {string} text
 */
function withText(part, text) {
  const copy = /** @type {Element} */ (part.cloneNode());
  copy.textContent = text;
  return copy;
}
