// The browser's camera, shown live until a picture is captured from it.
import { newCanvas, png } from "./files.js";

/** @type {Record<string, string>} */
const REASONS = {
  NotFoundError: "No camera was found.",
  NotAllowedError: "The browser was not allowed to use the camera.",
  NotReadableError: "The camera is in use by another program, or has failed.",
};

export class Camera {
  /** @param {HTMLVideoElement} video @param {HTMLButtonElement} button @param {(error: Error) => void} complain */
  constructor(video, button, complain) {
    this.video = video;
    this.button = button;
    this.complain = complain;
    /** @type {?MediaStream} */
    this.stream = null;
  }

  async start() {
    try {
      const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment", width: { ideal: 1280 } } });
      this.stop();
      this.video.srcObject = this.stream = stream;
      await this.video.play();
      stream.getVideoTracks()[0].onended = () => {
        this.stop();
        this.complain(new Error("The camera has stopped or was unplugged."));
      };
      this.setLive(true);
    } catch (error) {
      this.stop();
      throw new Error(REASONS[/** @type {Error} */ (error).name] || "The camera could not be started.");
    }
  }

  /** @returns {Promise<Blob>} what it sees, as a PNG; the camera is then off */
  capture() {
    const pen = newCanvas(this.video.videoWidth, this.video.videoHeight);
    pen.drawImage(this.video, 0, 0);
    this.stop();
    return png(pen);
  }

  stop() {
    if (this.stream) this.stream.getTracks().forEach((track) => track.stop());
    this.stream = null;
    this.setLive(false);
  }

  /** @param {boolean} live */
  setLive(live) {
    this.video.hidden = !live;
    this.button.textContent = live ? "Capture" : "Camera";
    this.button.classList.toggle("live", live);
  }
}
