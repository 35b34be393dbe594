/** A profile's commands and answers as bytes, and back. It has no I/O. */
import { FRAMINGS, type Framing } from './framings.js';
import type { Profile } from './profile.js';
import { binaryTemplate, type Template, textTemplate, type Values } from './templates.js';

/** What a frame can mean. `probe` and `answer` have the probe's number, and `on` and `off` the extra's name. */
export type Meaning =
  | { readonly type: 'drive' | 'stop' | 'ack' | 'refusal' | 'ignored' }
  | { readonly type: 'start' | 'probe' | 'answer'; readonly index: number }
  | { readonly type: 'on' | 'off'; readonly name: string };

export type Message = Meaning & { readonly values: Values };

/** One kind of frame. */
export interface Form {
  readonly meaning: Meaning;
  readonly template: Template;
  /** What wraps it, unless it is a line. */
  readonly framing: Framing | undefined;
  /** For an answer: the probe that it answers. */
  readonly request?: Buffer | undefined;
}

/** `{bus}` is a constant, so it may stand in any command. */
export function templateOf(source: string, { framing = 'lines', bus_address: bus }: Profile): Template {
  const address = framing === 'lines' ? bus : bus?.toString(16).padStart(2, '0');
  const text = address === undefined ? source : source.replaceAll('{bus}', String(address));
  return framing === 'lines' ? textTemplate(text) : binaryTemplate(text, framing === 'sum7' ? 127 : 255);
}

const compiled = new WeakMap<Profile, Protocol>();

export class Protocol {
  /** What the board may be sent. A stop that is also a drive reads as that drive. */
  readonly commands: readonly Form[];
  /** What the board may say. */
  readonly replies: readonly Form[];
  /** Goes ahead of a stop, and ends any command that was cut short. */
  readonly resync: Buffer;
  /** Empty for a binary board. */
  readonly lineEnd: Buffer;

  static of(profile: Profile): Protocol {
    if (!compiled.has(profile)) compiled.set(profile, new Protocol(profile));
    return compiled.get(profile)!;
  }

  private constructor(readonly profile: Profile) {
    const { framing: name = 'lines', probe = [], start = [], extras = {} } = profile;
    const framing: Framing | undefined = name === 'lines' ? undefined : FRAMINGS[name];
    const bare = framing && FRAMINGS.bytes;
    const forms = (meaning: Meaning, sources: readonly string[] | string = [], wrap = framing): Form[] =>
      [sources].flat().map((source) => ({ meaning, template: templateOf(source, profile), framing: wrap }));

    this.lineEnd = Buffer.from(profile.line_end ?? '', 'latin1');
    this.resync = profile.resync === undefined ? this.lineEnd : binaryTemplate(profile.resync).fill();
    this.commands = [
      ...forms({ type: 'drive' }, profile.drive),
      ...forms({ type: 'stop' }, profile.stop),
      ...probe.flatMap(({ send }, index) =>
        forms({ type: 'probe', index }, send, framing?.bareProbes ? bare : framing),
      ),
      ...Object.entries(extras).flatMap(([name, { send, stop }]) => [
        ...forms({ type: 'on', name }, send),
        ...forms({ type: 'off', name }, stop),
      ]),
      ...start.flatMap((source, index) => forms({ type: 'start', index }, source)),
    ];
    this.replies = [
      ...probe.flatMap(({ answer }, index) =>
        forms({ type: 'answer', index }, answer).map((form) => ({ ...form, request: this.probe(index)[0] })),
      ),
      ...forms({ type: 'ack' }, profile.ack, bare),
      ...forms({ type: 'refusal' }, profile.refusal, bare),
      ...forms({ type: 'ignored' }, profile.ignore),
    ];
  }

  get isText(): boolean {
    return this.lineEnd.length > 0;
  }

  encode({ template, framing, request }: Form, values?: Values, decimals = this.profile.decimals): Buffer {
    const payload = template.fill(values, decimals);
    return framing ? framing.seal(payload, request) : Buffer.concat([payload, this.lineEnd]);
  }

  drive(values: Values): Buffer[] {
    return this.#frames(({ type }) => type === 'drive', values);
  }

  stop(): Buffer[] {
    const [first, ...rest] = this.#frames(({ type }) => type === 'stop');
    return [Buffer.concat([this.resync, first!]), ...rest];
  }

  start(): Buffer[] {
    return this.#frames(({ type }) => type === 'start');
  }

  probe(index: number): Buffer[] {
    return this.#frames((meaning) => meaning.type === 'probe' && meaning.index === index);
  }

  extra(name: string, type: 'on' | 'off'): Buffer[] {
    return this.#frames((meaning) => meaning.type === type && meaning.name === name);
  }

  #frames(wanted: (meaning: Meaning) => boolean, values?: Values): Buffer[] {
    return this.commands.filter(({ meaning }) => wanted(meaning)).map((form) => this.encode(form, values));
  }
}
