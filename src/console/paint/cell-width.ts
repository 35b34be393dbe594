import { narrow, unstyled } from './cells.js';

/**
 * The build puts this in place of `string-width`, which Ink calls for every text of every frame. The
 * painter draws each character in one cell, so there are no graphemes or wide characters to look for.
 */
export default function cellWidth(text: string): number {
  return unstyled(narrow(text)).length;
}
