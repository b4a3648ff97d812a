// The files that the user last picked, dropped or pasted, and downloads.

const userFiles = {
  /** The window cannot wait for a read, so it is given this much of a file in advance. A worker reads all. */
  MOST_BYTES: 32 << 20,

  /** @type {File[]} */
  handed: [],

  /** @type {Map<string, {length: number, start: Uint8Array}>} Those that could be read. */
  readAhead: new Map(),

  /** @param {Iterable<File>} files */
  async take(files) {
    const handed = [...files];
    const readAhead = new Map();
    for (const file of handed) {
      const start = await file.slice(0, this.MOST_BYTES).arrayBuffer().catch(() => undefined);
      if (start !== undefined) {
        readAhead.set(file.name, { length: file.size, start: new Uint8Array(start) });
      }
    }
    this.handed = handed;
    this.readAhead = readAhead;
    wasm_bindgen.openFiles(handed.map((file) => file.name));
  },

  pick() {
    const picker = document.createElement("input");
    picker.type = "file";
    picker.multiple = true;
    picker.onchange = () => picker.files?.length && this.take(picker.files);
    picker.click();
  },

  /** @param {string} name */
  known(name) {
    const file = this.readAhead.get(name);
    if (file === undefined) {
      throw "the browser does not hand it over; it may be a folder";
    }
    return file;
  },

  /** @param {string} name */
  length(name) {
    return this.known(name).length;
  },

  /**
   * Fills as much of the buffer as it can, and returns how much.
   * @param {string} name
   * @param {number} offset
   * @param {Uint8Array} buffer
   */
  read(name, offset, buffer) {
    const { length, start } = this.known(name);
    if (offset >= start.length && offset < length) {
      throw "a page cannot tell what is packed in it; unpack it first";
    }
    const bytes = start.subarray(offset, offset + buffer.length);
    buffer.set(bytes);
    return bytes.length;
  },

  /**
   * @param {string} name
   * @param {Uint8Array<ArrayBuffer>} bytes
   */
  download(name, bytes) {
    const anchor = document.createElement("a");
    anchor.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    anchor.download = name;
    anchor.click();
    setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
  },

  /** It takes drops and pastes of files before the window sees them. */
  listen() {
    /**
     * @param {Event} event
     * @param {DataTransfer | null} transfer
     */
    const take = (event, transfer) => {
      if (transfer?.files.length) {
        event.preventDefault();
        event.stopPropagation();
        this.take(transfer.files);
      }
    };
    addEventListener("drop", (event) => take(event, event.dataTransfer), true);
    // A spreadsheet's cells come as text, and as a picture too.
    const isPicture = (/** @type {ClipboardEvent} */ event) => event.clipboardData?.files[0]?.type.startsWith("image/");
    addEventListener("paste", (event) => isPicture(event) || take(event, event.clipboardData), true);
  },
};
