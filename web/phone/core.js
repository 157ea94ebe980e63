// The page's end of a worker.
import { Refusal } from "../page/refusal.js";
import { addressOf, bytesOf } from "./assets.js";

export class Core {
  /** @param {(news: any) => void} [hear] is given all that the worker says unasked */
  constructor(hear = () => {}) {
    this.hear = hear;
    /** @type {?Worker} */
    this.worker = null;
    /** @type {Map<number, {resolve: (result: any) => void, reject: (error: Error) => void}>} */
    this.waiting = new Map();
    /** @type {Map<string, Promise<unknown>>} the modules that it has, or is being given */
    this.modules = new Map();
    this.calls = 0;
  }

  async start() {
    const address = await addressOf("worker.js");
    this.worker = new Worker(address);
    this.worker.onerror = (event) => this.fail(event.message || "the worker did not load");
    this.worker.onmessage = ({ data }) => {
      const call = this.waiting.get(data.id);
      this.waiting.delete(data.id);
      if (!call) this.hear(data);
      else if (data.error) call.reject(Object.assign(new Refusal(data), { needs: data.needs }));
      else call.resolve(data.result);
    };
    await this.call("start", await bytesOf("core.wasm")).finally(() => URL.revokeObjectURL(address));
  }

  /** Ends the worker, whatever it is doing, and so gives back all its memory. */
  end() {
    if (this.worker) this.worker.terminate();
    this.fail("the worker was ended");
  }

  /** @param {string} cause */
  fail(cause) {
    this.waiting.forEach((call) => call.reject(new Error(cause)));
  }

  /** @param {string} name of a module @returns {Promise<unknown>} */
  load(name) {
    const loading = this.modules.get(name) || bytesOf(name).then((bytes) => this.call("load", { name, bytes }));
    this.modules.set(name, loading);
    loading.catch(() => this.modules.delete(name));
    return loading;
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
      await this.load(error.needs);
      return once();
    });
  }
}
