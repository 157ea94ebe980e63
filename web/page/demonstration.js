// What the demonstration has beside its two telephones: the noise on the line between them.
import { Changes, find, part, say } from "./common.js";
import { refuse } from "./refusal.js";

/** @typedef {import("./common.js").State} State */

export class Demonstration {
  /** @param {import("./telephone.js").Telephone[]} telephones */
  constructor(telephones) {
    this.telephones = telephones;
    this.changes = new Changes();
    this.slider = find(document, "#noise input", HTMLInputElement);
    this.slider.oninput = () => this.showNoise();
    this.slider.onchange = () => telephones.forEach(({ backend }) =>
      backend.ask("settings", { snr: String(-Number(this.slider.value)), later: "true" }).catch(refuse));
    telephones[0].composer.attachTestCard();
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
  }
}
