// The browser's camera. It has a dialog of its own, so nothing else can be pressed while it is on.
import { answerTo, find } from "./common.js";
import { newCanvas, png } from "./files.js";

/** @type {Record<string, string>} */
const REASONS = {
  NotFoundError: "No camera was found.",
  NotAllowedError: "The browser was not allowed to use the camera.",
  NotReadableError: "The camera is in use by another program, or has failed.",
};
const dialog = find(document, "#camera", HTMLDialogElement), video = find(dialog, "video", HTMLVideoElement);

/** @returns {Promise<MediaStreamTrack>} */
async function start() {
  try {
    const stream = await navigator.mediaDevices.getUserMedia({ video: { facingMode: "environment", width: { ideal: 1920 } } });
    video.srcObject = stream;
    return stream.getVideoTracks()[0];
  } catch (error) {
    throw new Error(REASONS[/** @type {Error} */ (error).name] || "The camera could not be started.");
  }
}

/** @param {HTMLVideoElement} source @param {number} [mostSide] @returns {Promise<Blob>} a PNG of what it shows now */
export function snapshot(source, mostSide = Infinity) {
  const scale = Math.min(1, mostSide / Math.max(source.videoWidth, source.videoHeight));
  const pen = newCanvas(Math.round(scale * source.videoWidth), Math.round(scale * source.videoHeight));
  pen.imageSmoothingQuality = "high";
  pen.drawImage(source, 0, 0, pen.canvas.width, pen.canvas.height);
  return png(pen);
}

/** @returns {Promise<{photo?: Blob, live?: MediaStreamTrack}>} what the user chose, if anything. A live camera is still on. */
export async function openCamera() {
  const track = await start();
  track.onended = () => dialog.close("ended");
  const answering = answerTo(dialog);
  video.play().catch(() => null);
  const answer = await answering;
  track.onended = null;
  if (answer === "live") return { live: track };
  const photo = answer === "take" ? snapshot(video) : undefined;
  track.stop();
  if (answer === "ended") throw new Error("The camera has stopped or was unplugged.");
  return { photo: await photo };
}
