// Gives the pixels of pictures. A camera's photograph takes a phone a second or more to decode, so the one
// that was attached last is read before Send is pressed.
import { readPicture } from "../page/files.js";

/** @param {Blob} file @param {string} name @param {number} side @returns {Promise<ImageData>} */
async function pixelsOf(file, name, side) {
  const pen = await readPicture(file, name, side);
  const pixels = pen.getImageData(0, 0, pen.canvas.width, pen.canvas.height);
  pen.canvas.width = 0; // which frees its memory at once
  return pixels;
}

export class PictureReader {
  constructor() {
    /** @type {?{file: Blob, side: number, pixels: Promise<ImageData>}} */
    this.ahead = null;
  }

  /** @param {Blob} file @param {string} name @param {number} side the longest that it may have */
  readAhead(file, name, side) {
    this.ahead = { file, side, pixels: pixelsOf(file, name, side) };
    return this.ahead.pixels;
  }

  /** The caller owns them.
   * @param {Blob} file @param {string} name @param {number} side @returns {Promise<ImageData>} */
  take(file, name, side) {
    const { ahead } = this;
    this.ahead = null;
    return ahead && ahead.file === file && ahead.side === side ? ahead.pixels : pixelsOf(file, name, side);
  }
}
