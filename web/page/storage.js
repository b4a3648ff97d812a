// What outlives the page. Any use of a storage may throw, if the browser refuses it or it is full.

/**
 * @template T
 * @param {() => T} use
 */
function unlessRefused(use) {
  try {
    return use();
  } catch {
    return undefined;
  }
}

/** Settings and autosaves, for all tabs of this site. */
const home = {
  PREFIX: "lastbit/",

  /** The name of this tab's autosave. Newer ones sort later. */
  own: `work-${Date.now()}-${Math.random().toString(36).slice(2)}.autosave`,

  /** @type {string[]} The autosaves of tabs that had ended when this one began. */
  left: [],

  /** A tab holds a lock for as long as it lives. On a plain http host there are none, and all count as ended. */
  async open() {
    const names = unlessRefused(() => Object.keys(localStorage)) ?? [];
    navigator.locks?.request(this.PREFIX + this.own, () => new Promise(() => {})).catch(() => {});
    const locks = await navigator.locks?.query().catch(() => undefined);
    const isAlive = (/** @type {string} */ name) => locks?.held?.some((lock) => lock.name === name);
    const left = names.filter((name) => name.startsWith(`${this.PREFIX}work-`) && !isAlive(name));
    this.left = left.map((name) => name.slice(this.PREFIX.length)).sort().reverse();
  },

  isRefused() {
    return unlessRefused(() => localStorage.length) === undefined;
  },

  ownCopy() {
    return this.own;
  },

  leftCopies() {
    return this.left;
  },

  /** @param {string} name */
  read(name) {
    return unlessRefused(() => localStorage.getItem(this.PREFIX + name));
  },

  /**
   * @param {string} name
   * @param {string} text
   */
  write(name, text) {
    try {
      localStorage.setItem(this.PREFIX + name, text);
    } catch {
      throw this.isRefused() ? "this browser refuses storage" : "this browser's storage is full";
    }
  },

  /** @param {string} name */
  remove(name) {
    unlessRefused(() => localStorage.removeItem(this.PREFIX + name));
  },
};

/** What this tab shows, for after a reload. Frames in one tab share the storage, so it goes by page and link. */
const tabMemory = {
  /** A link ends with its checksum. */
  prefix() {
    return `${home.PREFIX}${location.pathname} ${page.links().map((link) => link.slice(-24))} `;
  },

  /** @param {string} name */
  read(name) {
    return unlessRefused(() => sessionStorage.getItem(this.prefix() + name));
  },

  /**
   * What does not fit leaves nothing older in its place.
   * @param {string} name
   * @param {string | undefined} text
   */
  write(name, text) {
    unlessRefused(() => {
      sessionStorage.removeItem(this.prefix() + name);
      if (text !== undefined) {
        sessionStorage.setItem(this.prefix() + name, text);
      }
    });
  },

  forget() {
    const names = unlessRefused(() => Object.keys(sessionStorage)) ?? [];
    for (const name of names.filter((name) => name.startsWith(this.prefix()))) {
      sessionStorage.removeItem(name);
    }
  },
};
