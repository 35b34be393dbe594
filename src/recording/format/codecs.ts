/**
 * zstd and LZ4, in WebAssembly. Each loader gives `undefined` where that cannot run.
 *
 * The packages' own entry points leave a failure to load as an unhandled rejection, which would end
 * a controller. So this calls the factories behind them, and package.json pins their versions.
 */
import { createRequire } from 'node:module';

interface Wasm {
  readonly HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(at: number): void;
}

/** Returns the size of the result, or -1. */
type Routine = (target: number, room: number, source: number, size: number) => number;

interface ZstdWasm extends Wasm {
  _compressBound(size: number): number;
  _compress(...args: [...Parameters<Routine>, level: number]): number;
  _decompress: Routine;
}

interface Lz4Wasm extends Wasm {
  _createDecompressionContext(): number;
  _decompressFrame(context: number, ...args: Parameters<Routine>): number;
}

/** Gives `undefined` for bytes that are damaged, or that unpack to more than `size`. */
export type Unpack = (bytes: Uint8Array, size: number) => Buffer | undefined;

export interface Zstd {
  readonly pack: (bytes: Uint8Array) => Buffer | undefined;
  readonly unpack: Unpack;
}

const ZSTD_LEVEL = 1;

async function instantiate<Module extends Wasm>(path: string): Promise<Module | undefined> {
  if (!('WebAssembly' in globalThis)) return undefined;
  try {
    const load: (path: string) => (options: object) => Promise<Module> = createRequire(import.meta.url);
    return await load(path)({ printErr() {} });
  } catch {
    return undefined;
  }
}

function apply(wasm: Wasm, bytes: Uint8Array, room: number, routine: Routine): Buffer | undefined {
  const source = wasm._malloc(bytes.length + room);
  if (source === 0) return undefined;
  const target = source + bytes.length;
  try {
    wasm.HEAPU8.set(bytes, source);
    const size = routine(target, room, source, bytes.length);
    return size < 0 ? undefined : Buffer.from(wasm.HEAPU8.subarray(target, target + size));
  } finally {
    wasm._free(source);
  }
}

export async function loadZstd(): Promise<Zstd | undefined> {
  const wasm = await instantiate<ZstdWasm>('@foxglove/wasm-zstd/dist/wasm-zstd.js');
  return (
    wasm && {
      pack: (bytes) =>
        apply(wasm, bytes, wasm._compressBound(bytes.length), (...args) =>
          wasm._compress(...args, ZSTD_LEVEL),
        ),
      unpack: (bytes, size) => apply(wasm, bytes, size, wasm._decompress),
    }
  );
}

/** Only other tools write LZ4. */
export async function loadLz4(): Promise<Unpack | undefined> {
  const wasm = await instantiate<Lz4Wasm>('@foxglove/wasm-lz4/dist/wasm-lz4.js');
  if (!wasm) return undefined;
  let context = wasm._createDecompressionContext();
  return (bytes, size) => {
    const result = apply(wasm, bytes, size, (...args) => wasm._decompressFrame(context, ...args));
    // After a damaged frame the context is stuck in mid-frame, so it is replaced.
    if (result?.length !== size) context = wasm._createDecompressionContext();
    return result;
  };
}
