/** A name cut to fit a file or a socket, and still unlike any other. The hash is 64-bit FNV-1a. */
export function shortName(name: string): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of Buffer.from(name)) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return `${name.replace(/[^\w.]+/g, '_').slice(-40)}-${hash.toString(16)}`;
}
