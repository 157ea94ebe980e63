// Choosing the part of an attached picture that is to go. The part is cut out here, from the picture at its
// full size, so a back end gets it as it would any picture and never sees the rest.
import { find, part, say, showBlob } from "./common.js";
import { newCanvas, png } from "./files.js";

/**
 * @typedef {{left: number, top: number, right: number, bottom: number}} Frame in shares of the picture
 * @typedef {{x: number, y: number}} Point in the same shares
 * @typedef {import("./common.js").Thing & {crop?: {whole: Blob, frame: Frame}}} Attachment
 *   If it has a `crop`, its `content` is that part alone.
 */

/** @type {Frame} */
const WHOLE = { left: 0, top: 0, right: 1, bottom: 1 };
const LEAST_SHARE = 0.02, KEY_STEP = 0.01, SHIFTED_KEY_STEP = 0.1;
const LEAST_DRAG_PIXELS = 8; // Less is a tap, which draws no frame.
const MOST_SIDE = 3200; // the most that the core has a use for
/** @type {Record<string, Point>} */
const ARROWS = {
  ArrowLeft: { x: -1, y: 0 }, ArrowRight: { x: 1, y: 0 }, ArrowUp: { x: 0, y: -1 }, ArrowDown: { x: 0, y: 1 },
};

const dialog = find(document, "#cropper", HTMLDialogElement), stage = part(dialog, ".stage");
const image = find(dialog, "img", HTMLImageElement), outline = part(dialog, ".frame");
let frame = WHOLE;

/** @param {number} value @param {number} least @param {number} most @returns {number} */
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** @param {Frame} from @param {Point} by @returns {Frame} */
function moved({ left, top, right, bottom }, by) {
  const x = clamp(by.x, -left, 1 - right), y = clamp(by.y, -top, 1 - bottom);
  return { left: left + x, top: top + y, right: right + x, bottom: bottom + y };
}

/** @param {Frame} from @param {DOMTokenList} corner names its edges @param {Point} by @returns {Frame} */
function resized({ left, top, right, bottom }, corner, { x, y }) {
  return {
    left: corner.contains("left") ? clamp(left + x, 0, right - LEAST_SHARE) : left,
    top: corner.contains("top") ? clamp(top + y, 0, bottom - LEAST_SHARE) : top,
    right: corner.contains("right") ? clamp(right + x, left + LEAST_SHARE, 1) : right,
    bottom: corner.contains("bottom") ? clamp(bottom + y, top + LEAST_SHARE, 1) : bottom,
  };
}

/** @param {Point} a @param {Point} b @returns {Frame} */
function between(a, b) {
  const left = clamp(Math.min(a.x, b.x), 0, 1 - LEAST_SHARE);
  const top = clamp(Math.min(a.y, b.y), 0, 1 - LEAST_SHARE);
  const right = clamp(Math.max(a.x, b.x), left + LEAST_SHARE, 1);
  const bottom = clamp(Math.max(a.y, b.y), top + LEAST_SHARE, 1);
  return { left, top, right, bottom };
}

/** @param {Frame} from @param {HTMLElement} grip a corner, or the frame @param {Point} by @returns {Frame} */
const pulled = (from, grip, by) => (grip === outline ? moved(from, by) : resized(from, grip.classList, by));

/** @returns {{x: number, y: number, width: number, height: number}} the frame, in the picture's pixels */
function framedPixels() {
  const { naturalWidth: across, naturalHeight: down } = image;
  const x = Math.min(Math.round(frame.left * across), across - 1);
  const y = Math.min(Math.round(frame.top * down), down - 1);
  const width = Math.max(Math.round(frame.right * across) - x, 1);
  const height = Math.max(Math.round(frame.bottom * down) - y, 1);
  return { x, y, width, height };
}

/** @returns {boolean} */
function isWhole() {
  const { width, height } = framedPixels();
  return width === image.naturalWidth && height === image.naturalHeight;
}

/** @param {Frame} wanted */
function setFrame(wanted) {
  frame = wanted;
  const insets = [frame.top, 1 - frame.right, 1 - frame.bottom, frame.left];
  outline.style.inset = insets.map((share) => `${100 * share}%`).join(" ");
  const { width, height } = framedPixels();
  const words = isWhole() ? "Drag over the part that matters." : `Chosen: ${width}×${height} pixels.`;
  say(part(dialog, "p"), words);
}

/** @param {PointerEvent} event @returns {Point} */
function pointOf({ clientX, clientY }) {
  const { x, y, width, height } = image.getBoundingClientRect();
  return { x: (clientX - x) / width, y: (clientY - y) / height };
}

/** A corner is pulled, and a frame is moved. Anywhere else, and on the whole picture, a new frame is drawn.
 * @param {PointerEvent} press */
function beginDrag(press) {
  if (!press.isPrimary || press.button) return;
  const grip = /** @type {HTMLElement} */ (press.target), before = frame, start = pointOf(press);
  const draws = grip === outline ? isWhole() : !outline.contains(grip);
  stage.setPointerCapture(press.pointerId);
  stage.onpointermove = (event) => {
    if (event.pointerId !== press.pointerId) return;
    const now = pointOf(event), pixels = Math.hypot(event.x - press.x, event.y - press.y);
    if (draws) setFrame(pixels < LEAST_DRAG_PIXELS ? before : between(start, now));
    else setFrame(pulled(before, grip, { x: now.x - start.x, y: now.y - start.y }));
  };
  stage.onpointerup = stage.onpointercancel = (event) => {
    if (event.pointerId === press.pointerId) stage.onpointermove = null;
  };
}

/** @param {KeyboardEvent} event */
function nudge(event) {
  const arrow = ARROWS[event.key], step = event.shiftKey ? SHIFTED_KEY_STEP : KEY_STEP;
  if (!arrow) return;
  event.preventDefault();
  const grip = /** @type {HTMLElement} */ (event.target);
  setFrame(pulled(frame, grip, { x: step * arrow.x, y: step * arrow.y }));
}

/** @returns {Promise<Blob>} */
function cutOut() {
  const { x, y, width, height } = framedPixels(), scale = Math.min(1, MOST_SIDE / Math.max(width, height));
  const pen = newCanvas(Math.max(1, Math.round(width * scale)), Math.max(1, Math.round(height * scale)));
  pen.imageSmoothingQuality = "high";
  pen.scale(scale, scale);
  pen.drawImage(image, -x, -y, image.naturalWidth, image.naturalHeight);
  return png(pen);
}

/** The dialog stays until the part has been cut out, so that Send cannot take the whole picture meanwhile.
 * @param {Blob} whole @returns {Promise<?Blob>} what is to go; null if the user has cancelled */
function choice(whole) {
  return new Promise((resolve, reject) => {
    dialog.onclose = () => resolve(null);
    part(dialog, ".done").onclick = () => {
      stage.inert = true;
      (isWhole() ? Promise.resolve(whole) : cutOut()).then(resolve, reject);
    };
  });
}

/** @param {Attachment} thing a picture that the browser can show
 * @returns {Promise<Attachment>} as the user leaves it */
export async function crop(thing) {
  const whole = /** @type {Blob} */ (thing.crop ? thing.crop.whole : thing.content);
  showBlob(image, whole);
  await new Promise((resolve, reject) => Object.assign(image, {
    onload: resolve, onerror: () => reject(new Error(`${thing.name}: it cannot be read. Choose it again.`)),
  }));
  stage.style.setProperty("--aspect", String(image.naturalWidth / image.naturalHeight));
  setFrame(thing.crop ? thing.crop.frame : WHOLE);
  dialog.showModal();
  const content = await choice(whole).finally(() => {
    stage.inert = false;
    dialog.close();
  });
  return content ? { ...thing, content, crop: content === whole ? undefined : { whole, frame } } : thing;
}

stage.onpointerdown = beginDrag;
outline.onkeydown = nudge;
part(dialog, ".whole").onclick = () => setFrame(WHOLE);
part(dialog, ".cancel").onclick = () => dialog.close();
