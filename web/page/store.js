// Entries that are kept in the browser, in IndexedDB. A record is as release 1.1.0 wrote it for a picture: `name` is its key, `time`
// is in seconds, and `png` is its content, whatever its kind. The item's own name is `title`.

/** @typedef {import("./common.js").Kept} Kept */

/** @param {any} record @returns {Kept} */
function entryOf({ name, title, time, png, ...figures }) {
  const content = new Blob([png], { type: figures.width ? "image/png" : "" });
  return { kind: "picture", ...figures, file: name, name: title || null, time_ms: Math.round(1000 * time), content: async () => content };
}

export class Store {
  /** @param {?IDBDatabase} database */
  constructor(database) {
    this.database = database;
    this.version = 0;
    /** @type {Map<string, Kept>} those that could not be stored, until the page is closed */
    this.held = new Map();
    /** @type {Promise<unknown>} Changes are made in the order in which they were asked for. */
    this.queue = Promise.resolve();
  }

  /** @param {string} name @returns {Promise<Store>} */
  static async open(name) {
    return new Store(await new Promise((resolve, reject) => {
      const request = indexedDB.open(name, 1);
      request.onupgradeneeded = () => request.result.createObjectStore("pictures", { keyPath: "name" }).createIndex("time", "time");
      request.onsuccess = () => resolve(request.result);
      request.onerror = reject;
    }).catch(() => null));
  }

  /** Resolves once it is on the disk. By default a browser does not wait for that.
   * @param {IDBTransactionMode} mode @param {(records: IDBObjectStore) => void} work @returns {Promise<unknown>} */
  transact(mode, work) {
    return new Promise((resolve, reject) => {
      if (!this.database) return reject(new Error("There is no storage."));
      const transaction = this.database.transaction("pictures", mode, { durability: "strict" });
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
      work(transaction.objectStore("pictures"));
    });
  }

  /** Adds an entry, or replaces the one with the same `file`.
   * @template {Kept} T @param {T} entry @returns {Promise<boolean>} whether it is on the disk */
  put(entry) {
    const { file, name, time_ms, content, ...figures } = entry;
    const stored = this.queue.then(async () => {
      const record = { ...figures, name: file, title: name, time: time_ms / 1000, png: await (await content()).arrayBuffer() };
      await this.transact("readwrite", (records) => records.put(record));
    }).then(() => true, () => false).then((done) => {
      if (done) this.held.delete(file);
      else this.held.set(file, { ...entry, unkept: true });
      this.version++;
      return done;
    });
    this.queue = stored;
    return stored;
  }

  /** @param {string} file */
  async remove(file) {
    await this.queue;
    if (!this.held.delete(file)) await this.transact("readwrite", (records) => records.delete(file));
    this.version++;
  }

  /** @param {number} count @returns {Promise<{total: number, entries: Kept[]}>} newest first */
  async newest(count) {
    const entries = [...this.held.values()];
    let total = entries.length;
    await this.transact("readonly", (records) => {
      const counting = records.count(), walk = records.index("time").openCursor(null, "prev");
      counting.onsuccess = () => (total += counting.result);
      walk.onsuccess = () => walk.result && entries.push(entryOf(walk.result.value)) < count + this.held.size && walk.result.continue();
    }).catch(() => null);
    return { total, entries: entries.sort((a, b) => b.time_ms - a.time_ms) };
  }
}
