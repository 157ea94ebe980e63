// The help, and the ways to pass the page on.
import { find, part, say } from "./common.js";
import { save } from "./files.js";
import { refuse } from "./refusal.js";

const dialog = find(document, "#help", HTMLDialogElement);

/** @param {import("./common.js").Device} device */
async function showAddress(device) {
  const address = location.origin + location.pathname, canvas = find(dialog, "canvas", HTMLCanvasElement);
  say(part(dialog, ".address"), address);
  const code = await device.qrCode(address);
  Object.assign(canvas, { width: code.width, height: code.height, hidden: false });
  /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d")).putImageData(code, 0, 0);
}

/** @param {import("./common.js").Device | undefined} device */
export function openHelp(device) {
  dialog.showModal();
  if (!device) return;
  part(dialog, "#passing").hidden = false;
  part(dialog, "#passing button").onclick = () => {
    dialog.close();
    device.oneFile().then((page) => save(new File([page], "stillphone.html", { type: "text/html" })), refuse);
  };
  if (location.protocol.startsWith("http")) showAddress(device).catch(() => null); // The address is there in words.
}
