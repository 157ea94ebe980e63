// What the demonstration has beside its two telephones: the noise on the line between them, and a count of the harm that it does.
import { Changes, find, part, say, show } from "./common.js";
import { readPicture } from "./files.js";
import { refuse } from "./refusal.js";

/** @typedef {import("./common.js").State} State */

const EXACT_BITS = 6; // of a pixel; a PNG has them at the top of its 8

/** @param {Blob} picture @returns {Promise<ImageData>} */
async function pixelsOf(picture) {
  const pen = await readPicture(picture, "The picture", Infinity);
  return pen.getImageData(0, 0, pen.canvas.width, pen.canvas.height);
}

/** @param {ImageData} sent @param {ImageData} got @param {number} count of pixels, from the first @returns {{bits: number, pixels: number}} */
function wrongIn(sent, got, count) {
  const wrong = { bits: 0, pixels: 0 };
  for (let i = 0; i < count; i++) {
    let difference = (sent.data[4 * i] ^ got.data[4 * i]) >> (8 - EXACT_BITS);
    if (difference) wrong.pixels++;
    for (; difference; difference >>= 1) wrong.bits += difference & 1;
  }
  return wrong;
}

export class Demonstration {
  /** @param {import("./telephone.js").Telephone[]} telephones */
  constructor(telephones) {
    this.telephones = telephones;
    this.changes = new Changes();
    this.slider = find(document, "#noise input", HTMLInputElement);
    this.slider.oninput = () => this.showNoise();
    /** @type {Promise<unknown>} Changes go in turn, or an older one could be the last to arrive. */
    this.queue = Promise.resolve();
    this.slider.onchange = () => (this.queue = this.queue.then(() => this.sendNoise()).catch(refuse));
    telephones[0].composer.attachTestCard();
  }

  sendNoise() {
    const snr = String(-Number(this.slider.value));
    return Promise.all(this.telephones.map(({ backend }) => backend.ask("settings", { snr, later: "true" })));
  }

  showNoise() {
    const words = `SNR ${-Number(this.slider.value)} dB`;
    say(part(document, "#noise output"), words);
    this.slider.setAttribute("aria-valuetext", words);
  }

  /** @param {State[]} states */
  async follow(states) {
    if (this.changes.isNew("noise", states[0].settings.snr) && this.slider !== document.activeElement) {
      this.slider.value = String(-Number(states[0].settings.snr));
      this.showNoise();
    }
    for (const [i, { incoming }] of states.entries()) {
      if (incoming && this.changes.isNew(`incoming ${i}`, incoming.version)) show(part(document, "#errors"), await this.count(i, incoming));
    }
  }

  /** Compares what has come with what the other telephone sent.
   * @param {number} at the one that receives @param {import("./common.js").Incoming} incoming @returns {Promise<string>} */
  async count(at, { mode, verified, lossy, final, progress, width, height }) {
    if (verified && lossy) return "It arrived as sent, but compressed: small print may be wrong.";
    if (verified) return "No bit is wrong: the checksum agrees.";
    const [latest] = [...this.telephones[1 - at].outbox.sent].sort((a, b) => b.time_ms - a.time_ms);
    if (mode !== "classic" || !latest || latest.width !== width || latest.height !== height) return "";
    const [sent, got] = await Promise.all([latest.content().then(pixelsOf), this.telephones[at].backend.incoming().then(pixelsOf)]);
    const count = Math.floor(progress * sent.height) * sent.width, { bits, pixels } = wrongIn(sent, got, count);
    const [wrongBits, allBits, wrongPixels, allPixels] = [bits, EXACT_BITS * count, pixels, count].map((n) => n.toLocaleString("en"));
    return `Wrong${final ? "" : " so far"}: ${wrongBits} of ${allBits} bits, in ${wrongPixels} of ${allPixels} pixels.`;
  }
}
