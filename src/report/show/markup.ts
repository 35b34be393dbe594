/** HTML and SVG that is escaped by construction: only the literal parts of a `markup` template are markup. */
import { printable } from '../../base/text.js';

const LONGEST_TEXT = 100_000;

class Markup {
  readonly #source: string;

  constructor(source: string) {
    this.#source = source;
  }

  toString(): string {
    return this.#source;
  }
}
export type { Markup };

/** `false` and `undefined` leave nothing, so that a condition can stand in a template. */
export type Content = Markup | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content === false || content === undefined) return '';
  if (content instanceof Markup) return content.toString();
  if (typeof content === 'object') return content.map(render).join('');
  return printable(String(content), LONGEST_TEXT).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** Values may stand between tags, or in an attribute that is in quotes. */
export function markup(literals: TemplateStringsArray, ...values: readonly Content[]): Markup {
  return new Markup(
    literals.reduce((source, literal, index) => source + render(values[index - 1]) + literal),
  );
}
