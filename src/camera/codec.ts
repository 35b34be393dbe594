/** JPEG to pixels and back, with MozJPEG as WebAssembly. Only the camera's own process loads this. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import decodeJpeg, { init as startDecoder } from '@jsquash/jpeg/decode.js';
import encodeJpeg, { init as startEncoder } from '@jsquash/jpeg/encode.js';
import type { Pixels } from './drawing/pixels.js';
import { BROKEN } from './jpeg.js';
import type { Shot } from './sources/source.js';

declare const WebAssembly: { Module: new (bytes: Buffer) => object };

/** The package's declarations leave out the first parameter. */
type Start = (module: object, options: object) => Promise<void>;

const QUALITY = 60;
const SILENT = { print: (): void => {}, printErr: (): void => {} };

const compiled = (name: string): object =>
  new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve(`@jsquash/jpeg/codec/${name}`)));

let decoder: object | undefined;
let decoderReady: Promise<void> | undefined;
let encoderReady: Promise<void> | undefined;

/** The shot must have passed `checkJpeg`. Throws, in the operator's words, if it cannot be decoded. */
export async function pixelsOf({ image }: Pick<Shot, 'image'>): Promise<Pixels> {
  if (!Buffer.isBuffer(image)) return image();
  await (decoderReady ??= (startDecoder as Start)((decoder ??= compiled('dec/mozjpeg_dec.wasm')), SILENT));
  try {
    return (await decodeJpeg(image as unknown as ArrayBuffer)) as Pixels;
  } catch {
    // The decoder gives up without freeing its memory, so the next frame gets a new one.
    decoderReady = undefined;
    throw new RangeError(BROKEN);
  }
}

export async function jpegOf(pixels: Pixels): Promise<Buffer> {
  await (encoderReady ??= (startEncoder as Start)(compiled('enc/mozjpeg_enc.wasm'), SILENT));
  return Buffer.from(await encodeJpeg(pixels, { quality: QUALITY, progressive: false }));
}
