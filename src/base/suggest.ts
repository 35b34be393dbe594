import leven from 'leven';

const MAX_LENGTH = 64;

const plain = (word: string): string => word.toLowerCase().replace(/[-_]/g, '');
const letters = (word: string): string => [...word].sort().join('');

/** A wrong letter is one slip, and so are two neighbours that changed places. */
function slips(typed: string, choice: string): number {
  const distance = leven(typed, choice);
  return distance === 2 && letters(typed) === letters(choice) ? 1 : distance;
}

/** The choice that `word` misspells, by one slip in four letters and two at most, or else the only one that it begins. */
export function nearest(word: string, choices: readonly string[]): string | undefined {
  const typed = plain(word.slice(0, MAX_LENGTH));
  const [best] = choices
    .map((choice) => ({ choice, count: slips(typed, plain(choice)) }))
    .filter(({ choice, count }) => count <= Math.min(2, typed.length / 4, plain(choice).length / 4))
    .sort((a, b) => a.count - b.count);
  const begun = choices.filter((choice) => typed.length >= 3 && plain(choice).startsWith(typed));
  return best?.choice ?? (begun.length === 1 ? begun[0] : undefined);
}

/** "did you mean x?" for a near miss, else the choices. */
export function suggest(word: string, choices: readonly string[]): string {
  const guess = nearest(word, choices);
  return guess === undefined ? `use one of ${choices.join(', ')}` : `did you mean ${guess}?`;
}
