import { parseArgs } from 'node:util';

export function refuse(problem) {
  console.error(`${problem}\nUsage: npm run bench -- [SECTION...] [--quick] [--minutes N]`);
  process.exit(2);
}

function parse() {
  const options = { quick: { type: 'boolean' }, minutes: { type: 'string' } };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return refuse(error.message);
  }
}

const { values, positionals } = parse();

export const CHOSEN = positionals;
/** Short windows and no baseline: for tuning, and not for publishing. */
export const QUICK = values.quick === true;
/** How long `busy` drives. */
export const MINUTES = Number(values.minutes ?? (QUICK ? 0.25 : 10));
if (!(MINUTES > 0)) refuse(`--minutes takes a number above 0, got "${values.minutes}"`);
