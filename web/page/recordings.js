// Reads recordings one after the other, and tells in the thread how that goes.
import { duration, lackingSeconds, plainly } from "./words.js";

/** @typedef {import("./thread.js").Entry} Entry */

export class Recordings {
  /** @param {import("./common.js").Backend} backend @param {() => void} draw @param {() => void} listen
   * @param {import("./inbox.js").Inbox} inbox */
  constructor(backend, draw, listen, inbox) {
    this.backend = backend;
    this.inbox = inbox;
    this.draw = draw;
    this.listen = listen;
    /** @type {Promise<unknown>} */
    this.queue = Promise.resolve();
    this.cancelling = new AbortController();
    /** @type {?string} the name of the one that is being read */
    this.reading = null;
    /** @type {Entry[]} what was wrong with those that were opened last */
    this.notes = [];
  }

  /** @returns {boolean} */
  isBusy() {
    return this.reading !== null;
  }

  dismiss() {
    this.notes = [];
  }

  /** @param {File} file */
  read(file) {
    if (!this.isBusy()) this.dismiss();
    if (this.cancelling.signal.aborted) this.cancelling = new AbortController();
    const { signal } = this.cancelling;
    this.queue = this.queue.then(async () => {
      if (signal.aborted) return;
      this.reading = file.name;
      this.draw();
      await this.decode(file, signal).catch((error) => this.note(plainly(error.message), "unread"));
      this.reading = null;
      this.draw();
    });
  }

  /** @param {File} file @param {AbortSignal} cancelled */
  async decode(file, cancelled) {
    const before = (await this.backend.state()).incoming;
    const refusal = await this.backend.decode(file, cancelled).then(() => null, (error) => error);
    const { incoming } = await this.backend.state();
    if (cancelled.aborted) return;
    if (incoming && (!before || incoming.version !== before.version)) {
      this.notes = this.notes.filter(({ key }) => !key.startsWith("short"));
      const lacking = !this.inbox.hasWhole(incoming) && lackingSeconds(incoming);
      if (lacking) this.note(`${file.name}: The recording ends about ${duration(Math.ceil(lacking))} too soon. Ask for it again, and open that too.`, "short");
      return;
    }
    if (!refusal) return;
    if (refusal.code !== "nothing-found") throw refusal;
    const signs = refusal.advice ? ` ${plainly(refusal.advice)}.` : "";
    this.note(`${file.name}: There is no picture in this recording, and no text or file.${signs}`, "empty");
  }

  /** @param {string} words @param {"short" | "empty" | "unread"} cause */
  note(words, cause) {
    const offers = cause === "unread" && this.backend.device;
    this.notes.push({
      key: `${cause} ${this.notes.length} ${Date.now()}`, side: "note", time_ms: Date.now() + 1000,
      status: [offers ? `${words} You can play it aloud on another device, while this one listens.` : words, "bad"],
      actions: offers ? { "Listen to it": async () => this.listen() } : {},
    });
  }

  /** @param {import("./common.js").State} state @returns {Entry[]} */
  entries({ recording_seconds: seconds }) {
    if (this.reading === null) return this.notes;
    return [...this.notes, {
      key: "reading", side: "note", time_ms: Infinity, status: [`Reading ${this.reading}: ${duration(Math.floor(seconds || 0))} of its sound so far.`, ""],
      actions: { Cancel: async () => this.cancelling.abort() },
    }];
  }
}
