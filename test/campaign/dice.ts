import { createHash } from 'node:crypto';

/** Choices that follow from their name alone. */
export function diceFor(name) {
  let throws = 0;
  const share = () => createHash('sha1').update(`${name}/${throws++}`).digest().readUInt32BE() / 2 ** 32;
  const between = (min, max) => min + Math.floor(share() * (max - min + 1));
  return { between, chance: (odds) => share() < odds, pick: (list) => list[between(0, list.length - 1)] };
}
