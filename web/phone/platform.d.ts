// What browsers have, and Debian's TypeScript does not yet know of.
interface WakeLockSentinel { release(): Promise<void>; }
interface Navigator {
  wakeLock?: { request(type: "screen"): Promise<WakeLockSentinel> };
  audioSession?: { type: string };
}
declare class DecompressionStream extends TransformStream { constructor(format: "gzip"); }
declare class AudioWorkletProcessor { port: MessagePort; }
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;

/** tools/web_pack.js fills this in for the service worker. */
declare const BUILD: { version: string, files: string[] };
