// Web Workers, each of which runs one task at a time.

const workers = {
  /** No more are kept for later tasks. */
  MOST_IDLE: 2,

  /** @type {Worker[]} */
  idle: [],

  /** @type {WebAssembly.Module | undefined} */
  program: undefined,

  address: "",

  /** @param {WebAssembly.Module} program */
  open(program) {
    const source = `${element("bindings").textContent}\n${element("worker").textContent}`;
    this.address = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    this.program = program;
  },

  take() {
    return this.idle.pop() ?? new Worker(this.address);
  },

  /**
   * @param {Worker} worker
   * @param {boolean} isReusable
   */
  giveBack(worker, isReusable) {
    worker.onmessage = null;
    worker.onerror = null;
    if (isReusable && this.idle.length < this.MOST_IDLE) {
      this.idle.push(worker);
    } else {
      worker.terminate();
    }
  },
};

class Job {
  /** A cancelled task gets this long to end by itself, as a browser is slow to stop a busy worker. */
  static GRACE_MS = 400;

  /** The share that is done, from 0 to 1. */
  share = 0;
  /** @type {Worker | undefined} Until it has ended. */
  #worker;
  /** @type {Outcome | undefined} Until it is taken. */
  #outcome;
  #isCancelled = false;

  /**
   * @param {string} task
   * @param {Uint8Array<ArrayBuffer>} request
   */
  constructor(task, request) {
    const refused = { fault: "this site lets the page start no worker; save the page, and open it from disk" };
    this.#worker = unlessRefused(() => workers.take());
    if (this.#worker === undefined) {
      this.#end(refused);
      return;
    }
    this.#worker.onerror = () => this.#end(refused);
    this.#worker.onmessage = (/** @type {MessageEvent<WorkerNews>} */ { data }) => {
      if ("share" in data) {
        this.share = data.share;
      } else {
        this.#end(data);
      }
    };
    /** @type {Order} */
    const order = { program: /** @type {WebAssembly.Module} */ (workers.program), task, request, files: userFiles.handed };
    this.#worker.postMessage(order, [request.buffer]);
  }

  /** @param {Outcome} outcome */
  #end(outcome) {
    if (this.#worker !== undefined) {
      workers.giveBack(this.#worker, "reply" in outcome && outcome.isSmall);
    }
    this.#worker = undefined;
    this.#outcome = outcome;
    // The window may be in the middle of a frame.
    queueMicrotask(wasm_bindgen.repaint);
  }

  /** The reply, once. A fault is thrown. */
  takeReply() {
    const outcome = this.#outcome;
    this.#outcome = undefined;
    if (outcome !== undefined && "fault" in outcome) {
      throw outcome.fault;
    }
    return outcome?.reply;
  }

  /** Asks it to end, and returns whether it has. */
  cancel() {
    if (this.#worker !== undefined && !this.#isCancelled) {
      this.#isCancelled = true;
      setTimeout(() => this.#end({ fault: "it was cancelled" }), Job.GRACE_MS);
    }
    return this.#worker === undefined;
  }
}
