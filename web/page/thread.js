// Shows what was sent and received, oldest first. An entry's element is made once, and then only brought up to date.
import { Changes, answerTo, find, fromTemplate, part, say, show, showBlob } from "./common.js";
import { refuse } from "./refusal.js";
import { enlarge } from "./viewer.js";

/**
 * @typedef {Record<string, () => Promise<unknown>>} Actions by the words on their buttons
 * @typedef {Partial<import("./common.js").Kept> & {key: string, side: "in" | "out" | "note", time_ms: number, status: [string, string],
 *   version?: unknown, about?: string, figures?: string, actions: Actions, more?: Actions, remove?: () => Promise<unknown>}} Entry
 *   Its content is fetched again when its `version` changes. It has a bar while it has a `progress` and is not kept.
 */

const PAGE = 40, MOST_SHOWN_BYTES = 20000, COARSE_PIXELS = 160;

class EntryView {
  /** @param {Entry} entry */
  constructor(entry) {
    this.entry = entry;
    this.root = fromTemplate("entry");
    this.root.className = entry.side;
    this.image = find(this.root, "img", HTMLImageElement);
    this.changes = new Changes();
    this.isFetching = false;
    this.image.onload = () => {
      part(this.root, ".picture").hidden = false;
      this.image.classList.toggle("coarse", this.image.naturalWidth <= COARSE_PIXELS);
      this.image.style.setProperty("--aspect", String(this.image.naturalWidth / this.image.naturalHeight));
    };
    part(this.root, ".picture").onclick = () => enlarge(this.image);
  }

  async showContent() {
    const { kind, content, name } = this.entry, text = part(this.root, ".text");
    if (kind === "file") show(text, `📎 ${name || "A file"}`);
    if (!content || (kind !== "picture" && kind !== "text")) return;
    const blob = await content();
    if (kind === "picture") showBlob(this.image, blob);
    else show(text, (await blob.slice(0, MOST_SHOWN_BYTES).text()) + (blob.size > MOST_SHOWN_BYTES ? "… (Save it for the rest.)" : ""));
  }

  /** @param {string} selector @param {() => Actions} actions is asked again at the press, for those of the entry as it is then */
  showButtons(selector, actions) {
    const names = Object.keys(actions());
    if (!this.changes.isNew(selector, names)) return;
    part(this.root, selector).replaceChildren(...names.map((name) =>
      Object.assign(document.createElement("button"), { textContent: name, onclick: () => actions()[name]().catch(refuse) })));
  }

  /** @returns {Actions} */
  foldedActions() {
    const { more = {}, remove } = this.entry;
    const question = find(document, "#question", HTMLDialogElement);
    return remove ? { ...more, Delete: async () => (await answerTo(question)) === "delete" && remove() } : more;
  }

  /** @param {Entry} entry */
  show(entry) {
    const { root } = this, bar = find(root, "progress", HTMLProgressElement);
    this.entry = entry;
    if (!this.isFetching && this.changes.isNew("content", [entry.version])) {
      this.isFetching = true;
      this.showContent().catch(() => null).finally(() => (this.isFetching = false));
    }
    show(part(root, ".caption"), entry.caption);
    show(part(root, ".status"), ...entry.status);
    bar.hidden = entry.progress === undefined || Boolean(entry.remove);
    bar.value = entry.progress || 0;
    part(root, "details").hidden = !entry.about;
    say(part(root, ".about"), entry.about || "");
    say(part(root, ".figures"), entry.figures || "");
    this.showButtons(".actions", () => this.entry.actions);
    this.showButtons(".more", () => this.foldedActions());
  }
}

export class Thread {
  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
    this.count = PAGE; // of entries that are shown
    /** @type {Map<string, EntryView>} */
    this.views = new Map();
    this.changes = new Changes();
    part(root, ".older").onclick = () => (this.count += PAGE);
  }

  /** @param {Entry[]} entries in any order @param {number} total of those that are kept, loaded or not */
  show(entries, total) {
    const shown = entries.sort((a, b) => a.time_ms - b.time_ms || 0).slice(-this.count), list = part(this.root, "ol");
    for (const [key, view] of this.views) {
      if (shown.some((entry) => entry.key === key)) continue;
      URL.revokeObjectURL(view.image.src);
      view.root.remove();
      this.views.delete(key);
    }
    shown.forEach((entry, i) => {
      const view = this.views.get(entry.key) || new EntryView(entry);
      this.views.set(entry.key, view);
      view.show(entry);
      if (list.children[i] !== view.root) list.insertBefore(view.root, list.children[i]);
    });
    part(this.root, ".older").hidden = Math.max(total, entries.length) <= this.count;
    this.root.classList.toggle("in-use", shown.length > 0);
    if (shown.length) this.announce(shown[shown.length - 1]);
  }

  /** A new entry comes into view. A screen reader hears its status when the first words change, and not at each step.
   * @param {Entry} latest */
  announce({ key, status: [words], about }) {
    if (this.changes.isNew("latest", key)) part(this.root, ".thread").scrollTop = 0; // which is its end, as it runs upwards
    if (this.changes.isNew("news", [key, words.split(/[\d:,.]/)[0]])) say(part(this.root, ".news"), words || about || "");
  }
}
