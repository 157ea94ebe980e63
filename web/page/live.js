// Live: the camera's newest picture goes out again and again. The far end shows each in the place of the last.
import { snapshot } from "./camera.js";
import { find, part, say } from "./common.js";

const EVERY_SECONDS = 3, POLL_MS = 100;
const MOST_BREAK_MS = 12000; // before a new stream
const MOST_SIDE = 640; // more than fits the interval, except on a cable

/** @param {number} ms @returns {Promise<unknown>} */
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export class Live {
  /** @param {HTMLElement} root @param {import("./common.js").Backend} backend */
  constructor(root, backend) {
    this.root = part(root, ".live");
    this.backend = backend;
    this.video = find(this.root, "video", HTMLVideoElement);
    this.isOn = false;
    this.sentAt = -Infinity; // the latest picture, of any stream
    this.intervalMs = 0;
    /** @type {?MediaStreamTrack} */
    this.track = null;
    part(this.root, "button").onclick = () => this.stop();
  }

  stop() {
    if (this.track) this.track.stop();
    this.track = null;
    this.root.hidden = true;
  }

  /** Resolves when it has been stopped. The camera is off by then, whatever has happened.
   * @param {MediaStreamTrack} track @param {Record<string, string>} settings */
  async run(track, settings) {
    this.track = track;
    this.isOn = true;
    this.root.hidden = false;
    this.video.srcObject = new MediaStream([track]);
    try {
      await this.video.play();
      await this.missBeat();
      for (let number = 1; this.track; number++) {
        if (track.readyState === "ended") throw new Error("The camera has stopped or was unplugged.");
        say(part(this.root, "span"), `Live: picture ${number}.`);
        await this.sendOne({ ...settings, every: String(EVERY_SECONDS) });
      }
    } finally {
      this.stop();
      this.isOn = false;
    }
  }

  /** The far end takes a picture that keeps the last stream's beat for more of that, in the same entry. */
  async missBeat() {
    const breakMs = Math.min(2 * Math.max(this.intervalMs, 1000 * EVERY_SECONDS), MOST_BREAK_MS);
    say(part(this.root, "span"), "Live: getting ready…");
    while (this.track && performance.now() < this.sentAt + breakMs) await pause(POLL_MS);
  }

  /** @param {Record<string, string>} settings */
  async sendOne(settings) {
    const batch = await this.backend.compose(settings, 1, "", false);
    await batch.add({ kind: "picture", name: "live.png", content: await snapshot(this.video, MOST_SIDE) }, "");
    if (!this.track) return;
    const { run } = await batch.send();
    this.intervalMs = performance.now() - this.sentAt;
    this.sentAt = performance.now();
    while (this.track) {
      await pause(POLL_MS);
      const { sending } = await this.backend.state();
      if (sending.run !== run || sending.state === "cancelled") return this.stop();
      if (sending.state === "failed") throw new Error(`Live has stopped: ${sending.remark}.`);
      if (sending.state !== "sending") return;
    }
    await this.backend.ask("cancel");
  }
}
