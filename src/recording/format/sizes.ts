/** Sizes in an MCAP file, for the code that reads and writes its busiest records directly. */

/** An opcode and a 64-bit length. */
export const RECORD_HEAD = 9;
/** A channel, a sequence number and two times. */
export const MESSAGE_HEAD = RECORD_HEAD + 22;
/** A channel and the length of its entries. */
export const INDEX_HEAD = RECORD_HEAD + 6;
/** A time and an offset. */
export const INDEX_ENTRY = 16;
