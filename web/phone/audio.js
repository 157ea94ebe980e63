// The device's loudspeaker and microphone. Sound goes between the worklet and the worker without passing this thread.
import { addressOf } from "./assets.js";

/** @type {Record<string, string>} */
const REASONS = {
  NotAllowedError: "The microphone was refused. To allow it, tap the icon beside the address, or look in the browser's settings "
    + "for this site. Then press Listen again.",
  NotFoundError: "No microphone was found. You can still open a recording.",
  NotReadableError: "The microphone is in use. A phone that is in a call keeps it to itself: listen with another device.",
};
/** Voice processing does a modem no good. The mode voice gets through where the browser keeps it on. */
const RAW = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
const FROZEN_MS = 2000; // for which the sound's clock may stand still
const LINGER_MS = 30000; // from a tap until the sound begins, as a picture is coded first

/** An iPhone's silent switch mutes a page unless it says what its sound is for. While it records, it plays at a call's volume.
 * @param {string} type */
function declare(type) {
  if (navigator.audioSession) navigator.audioSession.type = type;
}

export class Audio {
  /** @param {import("./core.js").Core} core @param {(error: Error) => void} complain */
  constructor(core, complain) {
    this.core = core;
    this.complain = complain;
    /** @type {?AudioContext} */
    this.context = null;
    /** @type {?Promise<AudioWorkletNode>} */
    this.node = null;
    /** @type {?MediaStream} It is open only while the user listens. */
    this.microphone = null;
    /** @type {?MediaStreamAudioSourceNode} A browser may drop it unless it is held. */
    this.source = null;
    /** @type {?Promise<?WakeLockSentinel>} */
    this.wakeLock = null;
    this.wantsMicrophone = this.isStalled = false;
    this.starting = this.neededUntil = this.clock = this.tickedAt = 0;
    document.addEventListener("visibilitychange", () => {
      this.wakeLock = null; // The browser lets go of it when the page is hidden.
      if (this.context && !document.hidden) this.keepAwake();
    });
    document.addEventListener("click", () => this.isStalled && this.wake());
  }

  keepAwake() {
    if (!navigator.wakeLock || this.wakeLock) return;
    this.wakeLock = navigator.wakeLock.request("screen").catch(() => (this.wakeLock = null));
  }

  /** WebKit starts sound, and keeps the screen on, only if it is asked within the tap. */
  wake() {
    if (!this.microphone) declare("playback");
    if (!this.context || this.isStalled) this.renew();
    /** @type {AudioContext} */ (this.context).resume().catch(() => null);
    this.keepAwake();
    this.neededUntil = performance.now() + LINGER_MS;
  }

  /** Makes a new context. What the old one was playing or hearing goes on in it. */
  renew() {
    const wasConnected = Boolean(this.node);
    if (this.context) this.context.close().catch(() => null);
    this.context = new AudioContext({ latencyHint: "playback" });
    this.node = null;
    this.clock = 0;
    this.tickedAt = performance.now();
    if (wasConnected) this.connect().then(() => this.connectMicrophone()).catch(() => null);
  }

  /** @returns {Promise<AudioWorkletNode>} */
  async connect() {
    if (!this.context) this.renew();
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

  async connectMicrophone() {
    const node = await this.connect();
    if (this.source) this.source.disconnect();
    this.source = this.microphone && /** @type {AudioContext} */ (node.context).createMediaStreamSource(this.microphone);
    if (this.source) this.source.connect(node);
  }

  async openMicrophone() {
    await this.connect();
    declare("play-and-record");
    const stream = await navigator.mediaDevices.getUserMedia({ audio: RAW }).catch((error) => {
      throw new Error(REASONS[error.name] || "The microphone could not be started.");
    });
    if (this.microphone || !this.wantsMicrophone) return stream.getTracks().forEach((track) => track.stop());
    this.microphone = stream;
    stream.getAudioTracks()[0].onended = () => {
      this.listen(false);
      this.complain(new Error("The microphone has stopped or was unplugged. Press Listen to go on."));
    };
    await this.connectMicrophone();
  }

  /** @param {boolean} on */
  async listen(on) {
    this.wantsMicrophone = on;
    if (on) return this.whileStarting(() => this.openMicrophone());
    if (this.microphone) this.microphone.getTracks().forEach((track) => track.stop());
    this.microphone = null;
    this.neededUntil = 0;
    declare("playback");
    await this.core.call("finish");
  }

  /** Has the sound running for something that will then keep it needed.
   * @template T @param {() => Promise<T>} begin @returns {Promise<T>} */
  async whileStarting(begin) {
    this.starting++;
    try {
      await this.connect();
      return await begin();
    } finally {
      this.starting--;
      this.neededUntil = performance.now() + FROZEN_MS;
    }
  }

  /** After a call or a screen lock, an iPhone's context may say that it runs while its clock stands still. A new one may need a tap.
   * @param {AudioContext} context */
  watchClock(context) {
    if (context.currentTime !== this.clock) this.isStalled = false;
    if (context.currentTime !== this.clock || document.hidden) this.tickedAt = performance.now();
    this.clock = context.currentTime;
    if (context.state !== "running") context.resume().catch(() => null);
    if (this.isStalled || performance.now() - this.tickedAt < FROZEN_MS) return;
    this.isStalled = true;
    this.renew();
  }

  rest() {
    if (this.wakeLock) this.wakeLock.then((lock) => lock && lock.release());
    if (this.context) this.context.close().catch(() => null);
    this.context = this.node = this.source = this.wakeLock = null;
    this.isStalled = false;
  }

  /** Keeps the sound and the screen on while they are needed.
   * @param {boolean} sending @returns {{listening: boolean, muted: boolean, trouble: ?string}} */
  follow(sending) {
    const { microphone } = this, now = performance.now();
    if (microphone || sending || this.starting) this.neededUntil = Math.max(this.neededUntil, now + FROZEN_MS);
    if (now > this.neededUntil) this.rest();
    else if (this.context && this.node) this.watchClock(this.context);
    const needsTap = this.isStalled && now - this.tickedAt > FROZEN_MS;
    return {
      listening: Boolean(microphone), muted: Boolean(microphone && microphone.getAudioTracks()[0].muted),
      trouble: needsTap ? "This device has stopped the sound. Tap the page to go on" : null,
    };
  }
}
