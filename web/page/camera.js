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

/** @returns {Promise<?Blob>} a PNG, unless the user thinks better of it */
export async function takePhoto() {
  const track = await start();
  track.onended = () => dialog.close("ended");
  const answering = answerTo(dialog);
  video.play().catch(() => null);
  const answer = await answering, pen = newCanvas(video.videoWidth, video.videoHeight);
  if (answer === "take") pen.drawImage(video, 0, 0);
  track.stop();
  if (answer === "ended") throw new Error("The camera has stopped or was unplugged.");
  return answer === "take" ? png(pen) : null;
}
