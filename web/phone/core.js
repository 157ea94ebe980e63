// The page's end of the worker.
import { addressOf, bytesOf } from "./assets.js";

/** @typedef {{identity: number, figures: import("../page/common.js").Figures, pixels: {rgba: ArrayBuffer, width: number}}} Arrival */

export class Core {
  /** @param {Worker} worker @param {(arrival: Arrival) => void} keep */
  constructor(worker, keep) {
    this.worker = worker;
    /** @type {Map<number, {resolve: (result: any) => void, reject: (error: Error) => void}>} */
    this.waiting = new Map();
    this.calls = 0;
    worker.onerror = (event) => this.waiting.forEach((call) => call.reject(new Error(event.message || "the worker did not load")));
    worker.onmessage = ({ data }) => {
      const call = this.waiting.get(data.id);
      this.waiting.delete(data.id);
      if (!call) keep(data);
      else if (data.error) call.reject(Object.assign(new Error(data.error), { name: data.name }));
      else call.resolve(data.result);
    };
  }

  /** @param {(arrival: Arrival) => void} keep is given each picture that has arrived @returns {Promise<Core>} */
  static async start(keep) {
    const core = new Core(new Worker(await addressOf("worker.js")), keep);
    await core.call("start", await bytesOf("core.wasm"));
    return core;
  }

  /** Has one of the jobs in worker.js done. One that finds that it needs the photo coder is given it, and done again.
   * @param {string} job @param {unknown} [what] @param {Transferable[]} [transfer] @returns {Promise<any>} */
  async call(job, what, transfer = []) {
    const once = () => new Promise((resolve, reject) => {
      this.waiting.set(++this.calls, { resolve, reject });
      this.worker.postMessage({ id: this.calls, job, what }, transfer);
    });
    return once().catch(async (error) => {
      if (error.name !== "NeedsCoder") throw error;
      await this.call("loadCoder", await bytesOf("coder.wasm"));
      return once();
    });
  }
}
