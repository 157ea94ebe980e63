// The pictures that have been kept, and the view of one of them.
import { find, fromTemplate, say, show } from "./common.js";
import { canShare, save, share } from "./files.js";
import { refuse } from "./refusal.js";
import { figures } from "./words.js";

/** @typedef {import("./common.js").Kept} Kept */

const viewer = find(document, "#viewer", HTMLDialogElement);

export class Gallery {
  /** @param {HTMLElement} root @param {import("./common.js").Backend} backend @param {(picture: File) => void} forward */
  constructor(root, backend, forward) {
    this.backend = backend;
    this.forward = forward;
    this.list = find(root, "ul", HTMLElement);
    this.empty = find(root, ".empty", HTMLElement);
    this.older = find(root, ".older", HTMLButtonElement);
    this.older.onclick = () => this.load(this.list.children.length).catch(refuse);
  }

  /** @param {number} skip 0 starts afresh */
  async load(skip) {
    const page = await this.backend.gallery(skip);
    if (!skip) this.list.replaceChildren();
    this.list.append(...page.pictures.map((picture) => this.item(picture)));
    this.empty.hidden = page.total > 0;
    this.older.hidden = !page.pictures.length || this.list.children.length >= page.total;
  }

  /** @param {HTMLElement} place @param {Kept} picture */
  static describe(place, picture) {
    find(place, "img", HTMLImageElement).src = picture.url;
    show(find(place, "q", HTMLElement), picture.caption);
    say(find(place, "span", HTMLElement), figures(picture));
  }

  /** @param {Kept} picture @returns {HTMLElement} */
  item(picture) {
    const item = fromTemplate("kept");
    Gallery.describe(item, picture);
    say(find(item, "time", HTMLElement),
      new Date(picture.time * 1000).toLocaleString([], { day: "numeric", month: "short", hour: "numeric", minute: "2-digit" }));
    find(item, "button", HTMLElement).onclick = () => this.enlarge(picture);
    return item;
  }

  /** @param {Kept} picture */
  enlarge(picture) {
    const file = async () => new File([await (await fetch(picture.url)).blob()], picture.name, { type: "image/png" });
    const actions = {
      save: async () => save(await file(), picture.name),
      share: async () => share(await file(), picture.name),
      forward: async () => this.forward(await file()),
      delete: async () => confirm("Delete this picture?") && this.backend.ask("delete", { name: picture.name }),
      close: async () => null,
    };
    for (const [name, action] of Object.entries(actions)) {
      find(viewer, `.${name}`, HTMLElement).onclick = () => {
        viewer.close();
        action().catch(refuse);
      };
    }
    Gallery.describe(viewer, picture);
    find(viewer, "img", HTMLElement).classList.toggle("coarse", picture.width <= 128);
    find(viewer, ".share", HTMLElement).hidden = !canShare(picture.name, "image/png");
    viewer.showModal();
  }
}
