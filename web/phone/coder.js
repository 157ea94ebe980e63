// Codes the larger sizes of a photograph, each in a worker of its own, so that the sound never waits for one.
import { Core } from "./core.js";

const FAILED = "A sharper size of the photograph could not be made, and is left out. "
  + "The device may be short of memory: close other pages, and send it again.";

/** @param {ArrayBuffer} order @param {AbortSignal} unwanted @returns {Promise<Uint8Array>} */
async function fill(order, unwanted) {
  const core = new Core();
  try {
    await core.start();
    await core.load("coder.wasm");
    if (unwanted.aborted) return new Uint8Array();
    unwanted.onabort = () => core.end();
    return await core.call("fillOrder", order, [order]);
  } finally {
    core.end();
  }
}

export class Coder {
  /** @param {Core} core gives the orders @param {(error: Error) => void} complain */
  constructor(core, complain) {
    this.core = core;
    this.complain = complain;
    this.stopping = new AbortController();
    /** @type {Promise<unknown>} until the core has the answer to its latest order */
    this.answering = Promise.resolve();
  }

  /** The core has one order out at a time, so any earlier one is of a sound that is over.
   * @param {number} ticket @param {ArrayBuffer} order */
  take(ticket, order) {
    this.stop();
    this.stopping = new AbortController();
    this.answering = this.answer(ticket, order, this.stopping.signal);
  }

  /** @param {number} ticket @param {ArrayBuffer} order @param {AbortSignal} unwanted */
  async answer(ticket, order, unwanted) {
    const size = await fill(order, unwanted).catch(() => new Uint8Array());
    if (!size.length && !unwanted.aborted) this.complain(new Error(FAILED));
    await this.core.call("takeSize", { ticket, size });
  }

  stop() {
    this.stopping.abort();
  }
}
