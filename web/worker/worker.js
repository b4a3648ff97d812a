// A Web Worker: it runs the tasks that it is sent, in an instance of its own.

/** An instance never gives memory back, so one that has grown beyond this is ended after its task. */
const MOST_KEPT_BYTES = 128 << 20;

/** @type {WebAssembly.Memory | undefined} */
let memory;
let fault = "";

/** As the page's, but it can wait for each read. */
const userFiles = {
  /** @type {File[]} */
  handed: [],

  /** @param {string} name */
  known(name) {
    const file = this.handed.find((file) => file.name === name);
    if (file === undefined) {
      throw "it is no longer at hand; open it again";
    }
    return file;
  },

  /** @param {string} name */
  length(name) {
    return this.known(name).size;
  },

  /**
   * @param {string} name
   * @param {number} offset
   * @param {Uint8Array} buffer
   */
  read(name, offset, buffer) {
    const part = this.known(name).slice(offset, offset + buffer.length);
    try {
      buffer.set(new Uint8Array(new FileReaderSync().readAsArrayBuffer(part)));
    } catch {
      throw "it has changed or gone; open it again";
    }
    return part.size;
  },
};

/**
 * @param {WorkerNews} news
 * @param {Transferable[]} [moved]
 */
function tell(news, moved = []) {
  postMessage(news, moved);
}

/** @param {number} share */
function reportShare(share) {
  tell({ share });
}

/** @param {string} message */
function reportFault(message) {
  fault = message;
}

onmessage = async (/** @type {MessageEvent<Order>} */ { data: order }) => {
  userFiles.handed = order.files;
  try {
    memory ??= (await wasm_bindgen({ module_or_path: order.program })).memory;
    const reply = wasm_bindgen.serve(order.task, order.request);
    tell({ reply, isSmall: memory.buffer.byteLength <= MOST_KEPT_BYTES }, [reply.buffer]);
  } catch (cause) {
    // A trap without a panic is a lack of memory.
    const isTrap = cause instanceof WebAssembly.RuntimeError;
    tell({ fault: fault || (isTrap ? "a page has too little memory for it; use the desktop app" : String(cause)) });
  }
};
