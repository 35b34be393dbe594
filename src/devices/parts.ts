/** The numbers of the parts that are named `kind N`, with N below `count`. */
export function numbered(parts: readonly string[], kind: string, count: number): number[] {
  return parts.flatMap((part) => {
    const [, name, digits] = /^(\w+) (\d+)$/.exec(part) ?? [];
    return name === kind && Number(digits) < count ? [Number(digits)] : [];
  });
}
