// The page's end of the worker.
import { Refusal } from "../page/refusal.js";
import { addressOf, bytesOf } from "./assets.js";

export class Core {
  /** @param {(figures: import("../page/common.js").Figures, content: ArrayBuffer) => void} keep is given each item that has arrived
   * @param {(bytes: ArrayBuffer) => void} keepUnfinished is given what has come of the others */
  constructor(keep, keepUnfinished) {
    this.keep = keep;
    this.keepUnfinished = keepUnfinished;
    /** @type {?Worker} */
    this.worker = null;
    /** @type {Map<number, {resolve: (result: any) => void, reject: (error: Error) => void}>} */
    this.waiting = new Map();
    this.calls = 0;
  }

  async start() {
    this.worker = new Worker(await addressOf("worker.js"));
    this.worker.onerror = (event) => this.waiting.forEach((call) => call.reject(new Error(event.message || "the worker did not load")));
    this.worker.onmessage = ({ data }) => {
      const call = this.waiting.get(data.id);
      this.waiting.delete(data.id);
      if (data.unfinished) this.keepUnfinished(data.unfinished);
      else if (!call) this.keep(data.figures, data.content);
      else if (data.error) call.reject(Object.assign(new Refusal(data), { needs: data.needs }));
      else call.resolve(data.result);
    };
    await this.call("start", await bytesOf("core.wasm"));
  }

  /** Has one of the jobs in worker.js done. One that finds that it needs another module is given it, and done again.
   * @param {string} job @param {unknown} [what] @param {Transferable[]} [transfer] @returns {Promise<any>} */
  async call(job, what, transfer = []) {
    const once = () => new Promise((resolve, reject) => {
      this.waiting.set(++this.calls, { resolve, reject });
      /** @type {Worker} */ (this.worker).postMessage({ id: this.calls, job, what }, transfer);
    });
    return once().catch(async (error) => {
      if (!error.needs) throw error;
      await this.call("load", { name: error.needs, bytes: await bytesOf(error.needs) });
      return once();
    });
  }
}
