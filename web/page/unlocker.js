// Opens sealed items. It asks for their passphrase in a dialog of its own, so that what is typed there never
// seals anything.
import { answerTo, find } from "./common.js";
import { clearRefusal } from "./refusal.js";

/** @typedef {import("./common.js").Kept} Kept */

const dialog = find(document, "#unlock", HTMLDialogElement);
const field = find(dialog, "input", HTMLInputElement);
const reveal = find(dialog, ".reveal", HTMLButtonElement);

/** @param {boolean} shown */
function showWords(shown) {
  field.type = shown ? "text" : "password";
  reveal.setAttribute("aria-pressed", String(shown));
}

reveal.onclick = () => showWords(field.type === "password");

export class Unlocker {
  /** @param {import("./common.js").Backend} backend @param {() => string} sealsWith gives "" if unlocked */
  constructor(backend, sealsWith) {
    this.backend = backend;
    this.sealsWith = sealsWith;
    this.opener = ""; // the passphrase that last opened something
    this.mistake = ""; // what was last typed in vain, to be corrected
  }

  /** @param {Kept} sealed @returns {Promise<boolean>} whether a passphrase that the page has opened it */
  async tryKnown(sealed) {
    for (const words of new Set([this.opener, this.sealsWith()].filter(Boolean))) {
      if (await this.backend.unseal(sealed, words).then(() => true, () => false)) return true;
    }
    return false;
  }

  /** @param {Kept} sealed */
  async unlock(sealed) {
    clearRefusal();
    if (await this.tryKnown(sealed)) return;
    const words = await this.ask();
    if (!words) return;
    this.mistake = words;
    await this.backend.unseal(sealed, words);
    this.mistake = "";
    this.opener = words;
  }

  /** @returns {Promise<string>} empty if the user gave none */
  async ask() {
    field.value = this.mistake;
    showWords(false);
    const answer = await answerTo(dialog);
    const words = field.value.trim().normalize("NFC");
    field.value = "";
    return answer === "open" ? words : "";
  }
}
