// A WebAssembly module, and the copying in and out of its memory.

export class Wasm {
  /** @param {WebAssembly.Module} module @param {Record<string, Function>} page the functions that it imports from the page */
  constructor(module, page) {
    const { exports } = new WebAssembly.Instance(module, { page });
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

  /** @template T @param {ArrayBufferView | string} data @param {(at: number) => T} use a copy of it @returns {T} */
  withCopy(data, use) {
    const bytes = typeof data === "string" ? new TextEncoder().encode(`${data}\0`) : new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    const at = this.c.malloc(bytes.length || 1);
    if (!at) throw new Error("The device is out of memory.");
    this.view(at).set(bytes);
    try {
      return use(at);
    } finally {
      this.c.free(at);
    }
  }
}
