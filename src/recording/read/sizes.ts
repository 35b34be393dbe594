/** Sizes in bytes of the fixed parts of MCAP records, for reading files that may be damaged. */

/** An opcode and a 64-bit length. */
export const RECORD_HEAD = 9;
/** A channel, a sequence number and two times. */
export const MESSAGE_HEAD = RECORD_HEAD + 22;
/** A channel and the length of its entries. */
export const INDEX_HEAD = RECORD_HEAD + 6;
