// Files as the browser reads, writes, saves and shares them.

/** @param {Blob} file @returns {Promise<ImageBitmap | HTMLImageElement>} */
async function decodeImage(file) {
  if (file.type !== "image/svg+xml") return createImageBitmap(file);
  const image = Object.assign(new Image(), { src: URL.createObjectURL(file) });
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  return image;
}

/** A browser shows what it has of such a file, and says nothing.
 * @param {Uint8Array} bytes @returns {boolean} whether it is a JPEG or a PNG that lacks its end */
function isCutOff(bytes) {
  const view = new DataView(bytes.buffer), END_OF_IMAGE = 0xFFD9, START_OF_SCAN = 0xFFDA, IEND = 0x49454E44;
  if (bytes.length < 8) return false;
  if (view.getUint32(0) === 0x89504E47) {
    let at = 8;
    while (at + 8 <= bytes.length && view.getUint32(at + 4) !== IEND) at += 12 + view.getUint32(at);
    return at + 8 > bytes.length;
  }
  if (view.getUint16(0) !== 0xFFD8) return false;
  let at = 2; // The segments before the scan are passed over, as a thumbnail in them has an end of its own.
  while (at + 4 <= bytes.length && bytes[at] === 0xFF && view.getUint16(at) !== START_OF_SCAN) at += bytes[at + 1] === 0xFF ? 1 : 2 + view.getUint16(at + 2);
  while (at + 2 <= bytes.length && view.getUint16(at) !== END_OF_IMAGE) at++;
  return at + 2 > bytes.length;
}

/** @param {number} width @param {number} height @returns {CanvasRenderingContext2D} */
export function newCanvas(width, height) {
  return /** @type {CanvasRenderingContext2D} */ (Object.assign(document.createElement("canvas"), { width, height }).getContext("2d"));
}

/** Upright, in sRGB, and over white.
 * @param {Blob} file @param {string} name @param {number} mostSide @returns {Promise<CanvasRenderingContext2D>} */
export async function readPicture(file, name, mostSide) {
  if (isCutOff(new Uint8Array(await file.arrayBuffer()))) throw new Error(`${name}: the file is cut off. Get the whole picture, and choose it again.`);
  const image = await decodeImage(file).catch(() => {
    throw new Error(`${name}: this browser cannot open it as a picture. JPEG and PNG always work; or attach it as a file.`);
  });
  const scale = Math.min(1, mostSide / Math.max(image.width, image.height));
  const pen = newCanvas(Math.max(1, Math.round(image.width * scale)), Math.max(1, Math.round(image.height * scale)));
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, pen.canvas.width, pen.canvas.height);
  pen.imageSmoothingQuality = "high";
  pen.drawImage(image, 0, 0, pen.canvas.width, pen.canvas.height);
  if (image instanceof ImageBitmap) image.close();
  return pen;
}

/** @param {CanvasRenderingContext2D} pen @returns {Promise<Blob>} */
export function png(pen) {
  return new Promise((resolve, reject) => pen.canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("There is no picture.")))));
}

/** @param {string} extension @param {number} [timeMs] @returns {string} by the local time */
export function newName(extension, timeMs = Date.now()) {
  const local = new Date(timeMs - 60000 * new Date(timeMs).getTimezoneOffset());
  return `stillphone-${local.toISOString().replace(/[-:]|\..*/g, "").replace("T", "-")}.${extension}`;
}

/** @param {File} file */
export function save(file) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: file.name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/** @param {File} file @returns {boolean} */
export function canShare(file) {
  return "canShare" in navigator && navigator.canShare({ files: [file] });
}

/** Saves it instead if the tap is too long ago for the browser.
 * @param {File} file */
export async function share(file) {
  await navigator.share({ files: [file] }).catch((error) => {
    if (error.name !== "AbortError") save(file);
  });
}
