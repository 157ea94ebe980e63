// The device's loudspeaker and microphone. Sound goes between the worklet and the worker without passing this thread.
import { addressOf } from "./assets.js";

/** @type {Record<string, string>} */
const REASONS = {
  NotAllowedError: "The microphone was refused. To allow it, tap the icon beside the address, or look in the browser's settings "
    + "for this site. Then press Listen again.",
  NotFoundError: "No microphone was found. You can still open a recording.",
  NotReadableError: "The microphone is in use. A phone that is in a call keeps it to itself: listen with another device.",
};
/** Voice processing does a modem no good. The mode any gets through where the browser keeps it on. */
const RAW = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };

export class Audio {
  /** @param {import("./core.js").Core} core @param {(error: Error) => void} complain */
  constructor(core, complain) {
    this.core = core;
    this.complain = complain;
    /** @type {?AudioContext} */
    this.context = null;
    /** @type {?Promise<AudioWorkletNode>} */
    this.node = null;
    /** @type {?Promise<MediaStreamAudioSourceNode>} */
    this.microphone = null;
    /** @type {?Promise<?WakeLockSentinel>} */
    this.wakeLock = null;
    this.listening = false; // because the user asked, and not just for the answers to a picture
    this.starting = 0;
    this.neededAt = 0;
    document.addEventListener("visibilitychange", () => (this.wakeLock = document.hidden ? null : this.wakeLock));
  }

  wake() {
    this.context = this.context || new AudioContext({ latencyHint: "playback" });
    this.context.resume();
    this.neededAt = performance.now();
  }

  /** @returns {Promise<AudioWorkletNode>} */
  connect() {
    const context = /** @type {AudioContext} */ (this.context);
    if (!context.audioWorklet) throw new Error("A browser gives sound only to a page whose address starts with https.");
    this.node = this.node || (async () => {
      await context.audioWorklet.addModule(await addressOf("worklet.js"));
      const node = new AudioWorkletNode(context, "line", { channelCount: 1, channelCountMode: "explicit", outputChannelCount: [1] });
      await this.core.call("connect", { port: node.port, rateHz: context.sampleRate }, [node.port]);
      node.connect(context.destination);
      return node;
    })();
    return this.node;
  }

  /** An iPhone's silent switch mutes a page unless it says what its sound is for.
   * @param {string} type */
  static declare(type) {
    if (navigator.audioSession) navigator.audioSession.type = type;
  }

  async openMicrophone() {
    const node = await this.connect();
    Audio.declare("play-and-record");
    this.microphone = this.microphone || navigator.mediaDevices.getUserMedia({ audio: RAW }).then((stream) => {
      const source = /** @type {AudioContext} */ (this.context).createMediaStreamSource(stream);
      source.connect(node);
      stream.getAudioTracks()[0].onended = () => {
        this.listen(false);
        this.complain(new Error("The microphone has stopped or was unplugged."));
      };
      return source;
    }, (error) => {
      this.microphone = null;
      throw new Error(REASONS[error.name] || "The microphone could not be started.");
    });
    await this.microphone;
  }

  async closeMicrophone() {
    const opening = this.microphone;
    this.microphone = null;
    const source = opening && (await opening.catch(() => null));
    if (!source) return;
    source.disconnect();
    source.mediaStream.getTracks().forEach((track) => track.stop());
    await this.core.call("finish");
  }

  /** @param {boolean} on */
  async listen(on) {
    this.starting++;
    await (on ? this.openMicrophone() : this.closeMicrophone()).finally(() => this.starting--);
    this.listening = on;
  }

  /** Has the sound running for `send`. Answers are listened for unless the browser would have to ask first.
   * @param {boolean} wantsAnswers @param {(hearing: boolean) => Promise<unknown>} send */
  async whileStarting(wantsAnswers, send) {
    this.starting++;
    try {
      await this.connect();
      const query = /** @type {PermissionDescriptor} */ (/** @type {unknown} */ ({ name: "microphone" }));
      const allowed = wantsAnswers && (await navigator.permissions.query(query).then(({ state }) => state === "granted", () => false));
      if (allowed) await this.openMicrophone().catch(() => null);
      if (!this.microphone) Audio.declare("playback");
      return await send(Boolean(this.microphone));
    } finally {
      this.starting--;
      this.neededAt = performance.now();
    }
  }

  /** Keeps the sound and the screen on while they are needed, and lets them rest a moment after.
   * @param {boolean} sending */
  follow(sending) {
    const LINGER_MS = 2000;
    if (this.listening || sending || this.starting) this.neededAt = performance.now();
    const needed = performance.now() - this.neededAt < LINGER_MS;
    if (!this.context) return;
    if (needed && this.context.state !== "running") this.context.resume().catch(() => null);
    if (needed && !this.wakeLock && !document.hidden && navigator.wakeLock) this.wakeLock = navigator.wakeLock.request("screen").catch(() => null);
    if (needed || this.context.state !== "running") return;
    if (this.wakeLock) this.wakeLock.then((lock) => lock && lock.release());
    this.wakeLock = null;
    this.closeMicrophone();
    this.context.suspend();
  }
}
