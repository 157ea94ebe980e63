// A WebAssembly module, and the copying in and out of its memory.

export class Wasm {
  /** @param {WebAssembly.Module} module @param {Record<string, Function>} page the functions that it imports from the page */
  constructor(module, page) {
    const fill_at_random = (/** @type {number} */ at, /** @type {number} */ size) => this.view(at, size).set(crypto.getRandomValues(new Uint8Array(size)));
    const { exports } = new WebAssembly.Instance(module, { page: { ...page, fill_at_random } });
    this.memory = /** @type {WebAssembly.Memory} */ (exports.memory);
    this.c = /** @type {Record<string, (...values: (number | boolean)[]) => number>} */ (exports);
    this.c._initialize();
  }

  /** Valid until the next call of the module.
   * @param {number} at @param {number} [size] @returns {Uint8Array} */
  view(at, size) {
    return new Uint8Array(this.memory.buffer, at >>> 0, size);
  }

  /** @param {number} at @returns {string} */
  text(at) {
    return new TextDecoder().decode(this.view(at, this.view(at).indexOf(0)));
  }

  /** @param {number} at @param {number} size @returns {ArrayBuffer} */
  copy(at, size) {
    return this.view(at, size).slice().buffer;
  }

  /** @param {ArrayBufferView | string} data @returns {number} where its copy is, which must be freed */
  copyIn(data) {
    const bytes = typeof data === "string" ? new TextEncoder().encode(`${data}\0`)
      : new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    const at = this.c.malloc(bytes.length || 1);
    if (!at) throw new Error("The device is out of memory.");
    this.view(at).set(bytes);
    return at;
  }

  /** @template T @param {(ArrayBufferView | string)[]} all @param {(...copies: number[]) => T} use where their copies are @returns {T} */
  withCopies(all, use) {
    /** @type {number[]} */
    const copies = [];
    try {
      for (const data of all) copies.push(this.copyIn(data));
      return use(...copies);
    } finally {
      copies.forEach((at) => this.c.free(at));
    }
  }
}
