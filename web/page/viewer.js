// A picture on the whole screen, with zoom.
import { find, part } from "./common.js";

const MOST_ZOOM = 8;
const dialog = find(document, "#viewer", HTMLDialogElement), pane = part(dialog, ".pane"), image = find(dialog, "img", HTMLImageElement);
let zoom = 1;

/** What is in the middle stays there.
 * @param {number} wanted */
function setZoom(wanted) {
  const x = (pane.scrollLeft + pane.clientWidth / 2) / pane.scrollWidth, y = (pane.scrollTop + pane.clientHeight / 2) / pane.scrollHeight;
  zoom = Math.min(Math.max(wanted, 1), MOST_ZOOM);
  image.style.setProperty("--zoom", String(zoom));
  pane.scrollTo(x * pane.scrollWidth - pane.clientWidth / 2, y * pane.scrollHeight - pane.clientHeight / 2);
}

/** @param {HTMLImageElement} picture */
export function enlarge(picture) {
  Object.assign(image, { src: picture.src, className: picture.className });
  image.style.setProperty("--aspect", String(picture.naturalWidth / picture.naturalHeight));
  dialog.showModal();
  setZoom(1);
}

part(dialog, ".larger").onclick = () => setZoom(2 * zoom);
part(dialog, ".smaller").onclick = () => setZoom(zoom / 2);
part(dialog, ".close").onclick = () => dialog.close();
