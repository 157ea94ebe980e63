// In the audio thread: hands the microphone's samples to the worker, and plays what the worker sends.

const BLOCK = 2048;

registerProcessor("line", class extends AudioWorkletProcessor {
  constructor() {
    super();
    this.heard = new Float32Array(BLOCK);
    this.filled = 0;
    /** @type {Float32Array[]} */
    this.queue = [];
    this.at = 0; // in the first of the queue
    this.gone = 0; // samples ever played or dropped
    this.port.onmessage = ({ data }) => {
      if (data) return void this.queue.push(data);
      this.gone += this.queue.splice(0).reduce((sum, samples) => sum + samples.length, -this.at);
      this.at = 0;
    };
  }

  /** @param {Float32Array[][]} inputs @param {Float32Array[][]} outputs @returns {boolean} */
  process([[input]], [[output]]) {
    for (let i = 0; i < output.length; i++) {
      if (this.queue.length) {
        output[i] = this.queue[0][this.at++];
        this.gone++;
        if (this.at === this.queue[0].length) {
          this.queue.shift();
          this.at = 0;
        }
      }
      this.heard[this.filled++] = input ? input[i] : 0;
      if (this.filled === BLOCK) {
        this.port.postMessage({ heard: this.heard, gone: this.gone });
        this.filled = 0;
      }
    }
    return true;
  }
});
