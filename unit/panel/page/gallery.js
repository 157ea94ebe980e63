// The pictures that a unit has kept.
import { address, ask, figures, find, fromTemplate, say, show } from "./common.js";

/** @typedef {import("./common.js").Figures & {name: string, time: number}} Kept */

export class Gallery {
  /** @param {HTMLElement} root @param {string} unit */
  constructor(root, unit) {
    this.unit = unit;
    this.list = find(root, "ul", HTMLElement);
    this.empty = find(root, ".empty", HTMLElement);
    this.older = find(root, ".older", HTMLButtonElement);
    this.older.onclick = () => this.load(this.list.children.length);
  }

  /** @param {number} skip 0 starts afresh */
  async load(skip) {
    /** @type {{total: number, pictures: Kept[]}} */
    const page = await ask(address(this.unit, "api/gallery", { skip: String(skip) }));
    if (!skip) this.list.replaceChildren();
    this.list.append(...page.pictures.map((picture) => this.item(picture)));
    this.empty.hidden = page.total > 0;
    this.older.hidden = !page.pictures.length || this.list.children.length >= page.total;
  }

  /** @param {Kept} picture @returns {HTMLElement} */
  item(picture) {
    const item = fromTemplate("kept"), link = find(item, "a", HTMLAnchorElement);
    link.href = find(item, "img", HTMLImageElement).src = address(this.unit, `gallery/${encodeURIComponent(picture.name)}`);
    link.download = picture.name;
    link.title = `Download ${picture.name}`;
    say(find(item, "time", HTMLElement),
      new Date(picture.time * 1000).toLocaleString([], { day: "numeric", month: "short", hour: "numeric", minute: "2-digit" }));
    show(find(item, "q", HTMLElement), picture.caption);
    const verdict = picture.verified ? " · verified" : picture.complete ? " · whole" : " · incomplete";
    say(find(item, "span", HTMLElement), figures(picture) + (picture.mode ? verdict : ""));
    return item;
  }
}
