// Files as the browser reads, writes, saves and shares them.

export const RATE_HZ = 16000; // the highest that a modem has
export const MOST_MB = 64;
const MOST_SIDE = 2048;

/** @param {Blob} file @returns {Promise<ImageBitmap | HTMLImageElement>} */
async function decodeImage(file) {
  try {
    return await createImageBitmap(file);
  } catch (notABitmap) { // such as SVG
    const image = Object.assign(new Image(), { src: URL.createObjectURL(file) });
    await image.decode().finally(() => URL.revokeObjectURL(image.src));
    return image;
  }
}

/** @param {number} width @param {number} height @returns {CanvasRenderingContext2D} */
export function newCanvas(width, height) {
  return /** @type {CanvasRenderingContext2D} */ (Object.assign(document.createElement("canvas"), { width, height }).getContext("2d"));
}

/** Upright, in sRGB, over white, and no larger than can be sent.
 * @param {Blob} file @param {string} name @returns {Promise<CanvasRenderingContext2D>} */
export async function readPicture(file, name) {
  const image = await decodeImage(file).catch(() => {
    throw new Error(`${name}: this browser cannot open it as a picture. JPEG and PNG always work.`);
  });
  const scale = Math.min(1, MOST_SIDE / Math.max(image.width, image.height));
  const pen = newCanvas(Math.max(1, Math.round(image.width * scale)), Math.max(1, Math.round(image.height * scale)));
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, pen.canvas.width, pen.canvas.height);
  pen.imageSmoothingQuality = "high";
  pen.drawImage(image, 0, 0, pen.canvas.width, pen.canvas.height);
  return pen;
}

/** @param {CanvasRenderingContext2D} pen @returns {Promise<Blob>} */
export function png(pen) {
  return new Promise((resolve, reject) => pen.canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("There is no picture.")))));
}

/** @param {Blob} file @param {string} name @returns {Promise<{frames: Float32Array, channels: number}>} at RATE_HZ */
export async function readSound(file, name) {
  const sound = await new OfflineAudioContext(1, 1, RATE_HZ).decodeAudioData(await file.arrayBuffer()).catch(() => {
    throw new Error(`${name}: this browser cannot open it as a recording. WAV and MP3 always work.`);
  });
  const channels = Math.min(sound.numberOfChannels, 2), frames = new Float32Array(sound.length * channels);
  for (let c = 0; c < channels; c++) sound.getChannelData(c).forEach((sample, i) => (frames[i * channels + c] = sample));
  return { frames, channels };
}

/** @param {Float32Array} frames @param {number} channels @param {number} [rateHz] @returns {Blob} */
export function wav(frames, channels, rateHz = RATE_HZ) {
  const samples = Int16Array.from(frames, (sample) => Math.round(32767 * Math.max(-1, Math.min(1, sample))));
  const format = [Uint32Array.of(16), Uint16Array.of(1, channels), Uint32Array.of(rateHz, 2 * channels * rateHz), Uint16Array.of(2 * channels, 16)];
  return new Blob(["RIFF", Uint32Array.of(36 + samples.byteLength), "WAVEfmt ", ...format, "data", Uint32Array.of(samples.byteLength), samples],
    { type: "audio/wav" });
}

/** @param {string} extension @returns {string} by the local time */
export function newName(extension) {
  const local = new Date(Date.now() - 60000 * new Date().getTimezoneOffset());
  return `stillphone-${local.toISOString().replace(/[-:]|\..*/g, "").replace("T", "-")}.${extension}`;
}

/** @param {Blob} blob @param {string} name */
export function save(blob, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/** @param {string} name @param {string} type @returns {boolean} */
export function canShare(name, type) {
  return "canShare" in navigator && navigator.canShare({ files: [new File([], name, { type })] });
}

/** Saves it instead if the tap is too long ago for the browser.
 * @param {Blob} blob @param {string} name */
export async function share(blob, name) {
  await navigator.share({ files: [new File([blob], name, { type: blob.type })] }).catch((error) => {
    if (error.name !== "AbortError") save(blob, name);
  });
}
