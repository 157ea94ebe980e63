// What is kept on the device: pictures in IndexedDB, and settings in localStorage.

/** @typedef {import("../page/common.js").Figures} Figures */
/** @typedef {Figures & {name: string, time: number, png: ArrayBuffer}} Stored */

const PAGE = 60, SETTINGS = "stillphone.settings";

/** @returns {Record<string, string>} */
export function remembered() {
  try {
    return JSON.parse(localStorage.getItem(SETTINGS) || "") || {};
  } catch (noneOrForbidden) {
    return {};
  }
}

/** @param {Record<string, string>} changes */
export function remember(changes) {
  try {
    localStorage.setItem(SETTINGS, JSON.stringify({ ...remembered(), ...changes }));
  } catch (forbidden) {
    // They then last until the page is closed.
  }
}

export class Store {
  /** @param {?IDBDatabase} database */
  constructor(database) {
    this.database = database;
    this.version = 0;
    /** @type {Stored[]} those that could not be stored, until the page is closed */
    this.held = [];
    /** @type {Map<string, string>} */
    this.urls = new Map();
    /** @type {Map<number, {name: string, progress: number}>} the unfinished pictures, by their identity */
    this.rough = new Map();
  }

  /** @returns {Promise<Store>} */
  static async open() {
    return new Store(await new Promise((resolve, reject) => {
      const request = indexedDB.open("stillphone", 1);
      request.onupgradeneeded = () => request.result.createObjectStore("pictures", { keyPath: "name" }).createIndex("time", "time");
      request.onsuccess = () => resolve(request.result);
      request.onerror = reject;
    }).catch(() => null));
  }

  /** Resolves once it is on the disk.
   * @param {IDBTransactionMode} mode @param {(pictures: IDBObjectStore) => void} work @returns {Promise<unknown>} */
  transact(mode, work) {
    return new Promise((resolve, reject) => {
      if (!this.database) return reject(new Error("There is no storage."));
      const transaction = this.database.transaction("pictures", mode);
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
      work(transaction.objectStore("pictures"));
    });
  }

  /** A picture takes the place of the rough one with the same identity, if it is no worse.
   * @param {number} identity 0 if it has none @param {Figures} figures @param {string} name @param {Blob} png
   * @returns {Promise<boolean>} whether it is on the disk */
  async add(identity, figures, name, png) {
    const time = Date.now() / 1000, tail = Math.random().toString(36).slice(2, 6); // as a recording may give two a second
    const stored = { ...figures, name: name.replace(".", `-${tail}.`), time, png: await png.arrayBuffer() };
    const progress = figures.complete ? 1 : figures.progress || 0;
    const rough = this.rough.get(identity), replaced = rough && progress >= rough.progress ? rough.name : null;
    const done = await this.transact("readwrite", (pictures) => {
      pictures.add(stored);
      if (replaced) pictures.delete(replaced);
    }).then(() => true, () => false);
    this.held = this.held.filter((held) => held.name !== replaced);
    if (!done) this.held.unshift(stored);
    if (identity && !figures.complete) this.rough.set(identity, { name: stored.name, progress });
    else this.rough.delete(identity);
    this.version++;
    return done;
  }

  /** @param {string} name */
  async remove(name) {
    if (!this.held.some((stored) => stored.name === name)) await this.transact("readwrite", (pictures) => pictures.delete(name));
    this.held = this.held.filter((stored) => stored.name !== name);
    URL.revokeObjectURL(this.urls.get(name) || "");
    this.version++;
  }

  /** Newest first.
   * @param {number} skip @returns {Promise<{total: number, pictures: import("../page/common.js").Kept[]}>} */
  async page(skip) {
    const found = [...this.held];
    let total = found.length;
    await this.transact("readonly", (pictures) => {
      const count = pictures.count(), walk = pictures.index("time").openCursor(null, "prev");
      count.onsuccess = () => (total += count.result);
      walk.onsuccess = () => walk.result && found.push(walk.result.value) < skip + PAGE && walk.result.continue();
    }).catch(() => null);
    const pictures = found.slice(skip, skip + PAGE).map(({ png, ...kept }) => {
      const url = this.urls.get(kept.name) || URL.createObjectURL(new Blob([png], { type: "image/png" }));
      this.urls.set(kept.name, url);
      return { ...kept, url };
    });
    return { total, pictures };
  }

  /** @returns {import("../page/common.js").State["gallery"]} */
  state() {
    const trouble = this.held.length ? "This browser has no room for pictures, or keeps none. Save them before you close the page" : null;
    return { version: this.version, unsaved: this.held.length, lost: 0, trouble };
  }
}
