import type { Duplex } from 'node:stream';
import { messageOf } from '../base/errors.js';
import { birthOf } from '../base/processes.js';
import { printable } from '../base/text.js';
import { now, within } from '../base/time.js';
import { encodeBounded } from '../client/protocol/bounded.js';
import {
  MAX_REQUEST_BYTES,
  type Notice,
  type NoticeOf,
  PROTOCOL_VERSION,
  readRequests,
  type Request,
  REVISION,
  type Rig,
} from '../client/protocol/messages.js';
import type { CameraTable } from '../config/camera.js';
import type { WireLog } from '../devices/wire-log.js';
import type { Controller } from './controller.js';
import { Refused } from './refused.js';
import { actorOf, carryOut, handOver, type Sender } from './requests.js';

const MAX_CLIENTS = 32;
/** Further seats, for clients that have come to stop something. */
const MAX_URGENT_CLIENTS = 32;
const HELLO_TIMEOUT_MS = 5000;
/** A client with this much unread gets nothing more until it catches up. States are skipped far sooner. */
const MAX_UNREAD_BYTES = 256 * 1024;
const FRAMES_EVERY_MS = 190;
const NEEDS_PICTURE = 'camera.required is set, so only a console that shows a fresh picture can arm';

/** The devices that a console of release 0.1.0 can show. It fails on any other. */
const FIRST_DEVICES = ['suspension', 'multivator', 'kmc', 'battlecreek', 'ros'];

interface Attached {
  readonly stream: Duplex;
  sender: Sender;
  greeted: boolean;
  wire: { readonly log: WireLog; readonly hideRoutine: boolean } | null;
  framesAt: number;
}

/** The controller's clients. Nothing here ever waits for one. */
export class Server {
  readonly #controller: Controller;
  readonly #rig: Rig;
  readonly #firstLimitPercent: number;
  readonly #clients = new Set<Attached>();
  #count = 0;

  constructor(
    controller: Controller,
    rig: Rig,
    private readonly camera?: CameraTable,
  ) {
    this.#controller = controller;
    this.#rig = rig;
    this.#firstLimitPercent = controller.snapshot().limitPercent;
    const tell = (message: Notice): void => this.#greeted().forEach((client) => this.#send(client, message));
    controller.on('log', (entry) => tell({ type: 'log', entry }));
    controller.on('note', (device, text, kind) => tell({ type: 'note', device, text, kind }));
    controller.on('revoked', (program, why, by) => tell({ type: 'revoked', program, why, by }));
    controller.on('stopped', (by) => tell({ type: 'stopped', by }));
    controller.on(
      'halted',
      (press, why, by) => why !== 'released' && tell({ type: 'halted', press, why, by }),
    );
    controller.on('scan', (scan) => {
      for (const client of this.#greeted())
        if (!client.sender.script && client.stream.writableLength === 0) this.#send(client, scan);
    });
    controller.on('snapshot', (snapshot) => {
      let state: string | undefined;
      for (const client of this.#clients) {
        if (!client.greeted || !client.stream.writable || client.stream.writableLength > 0) continue;
        client.stream.write((state ??= encodeBounded({ type: 'state', atMs: now(), snapshot })));
        if (client.wire === null || now() - client.framesAt < FRAMES_EVERY_MS) continue;
        client.framesAt = now();
        this.#send(client, { type: 'frames', frames: client.wire.log.latest(client.wire.hideRoutine) });
      }
    });
  }

  accept(stream: Duplex): void {
    const sender = { client: ++this.#count, name: 'a client', script: false };
    const client: Attached = { stream, sender, greeted: false, wire: null, framesAt: 0 };
    this.#clients.add(client);
    const timer = setTimeout(
      () => client.greeted || this.#dismiss(client, 'no hello'),
      HELLO_TIMEOUT_MS,
    ).unref();
    stream.on('error', () => {});
    stream.on('close', () => {
      clearTimeout(timer);
      this.#remove(client);
    });
    readRequests(stream, (message) => {
      if (!this.#clients.has(client) && message?.type !== 'estop') return;
      if (message) this.#receive(client, message);
      else this.#dismiss(client, `a message was not valid, or over ${MAX_REQUEST_BYTES} bytes`);
    });
  }

  /** Tells every client why the controller is ending. */
  async close(bye: Omit<NoticeOf<'bye'>, 'type'>): Promise<void> {
    const flushed = [...this.#clients].map(
      ({ stream }) =>
        new Promise<void>((resolve) => stream.end(encodeBounded({ type: 'bye', ...bye }), resolve)),
    );
    this.#clients.clear();
    await within(200, Promise.all(flushed));
  }

  #greeted(): Attached[] {
    return [...this.#clients].filter(({ greeted }) => greeted);
  }

  #send({ stream }: Attached, message: Notice): void {
    if (stream.writable && stream.writableLength < MAX_UNREAD_BYTES) stream.write(encodeBounded(message));
  }

  #remove(client: Attached): void {
    const { client: id } = client.sender;
    const controller = this.#controller;
    const name = actorOf(controller, client.sender);
    if (!this.#clients.delete(client)) return;
    if (controller.allowed === id) controller.dispatch({ type: 'revoke', why: 'gone' });
    controller.programs.delete(id);
    if (controller.holder?.client === id) handOver(controller, null, { type: 'left', name });
  }

  #dismiss(client: Attached, reason: string): void {
    this.#remove(client);
    client.stream.end(encodeBounded({ type: 'bye', reason, ok: false, report: [] }));
    setTimeout(() => client.stream.destroy(), 1000).unref();
  }

  #greet(client: Attached, hello: Extract<Request, { type: 'hello' }>): void {
    const { version, name, script, urgent, anyDevice } = hello;
    if (version !== PROTOCOL_VERSION) {
      return this.#dismiss(
        client,
        `the controller speaks protocol ${PROTOCOL_VERSION}, not ${version}; use the same roverdeck at both ends`,
      );
    }
    const novel = this.#rig.find(({ id }) => !FIRST_DEVICES.includes(id));
    if (novel && !script && !anyDevice)
      return this.#dismiss(client, `this console cannot show the device ${novel.id}; upgrade roverdeck here`);
    if (this.#greeted().length >= MAX_CLIENTS + (urgent ? MAX_URGENT_CLIENTS : 0))
      return this.#dismiss(client, `${MAX_CLIENTS} clients are attached already; close one`);
    client.sender = { client: client.sender.client, name: printable(name, 60), script };
    client.greeted = true;
    const { vehicles, obstacles } = this.#controller;
    this.#send(client, {
      type: 'welcome',
      version,
      revision: REVISION,
      pid: process.pid,
      birth: birthOf(process.pid),
      client: client.sender.client,
      rig: this.#rig.map((entry) => ({
        ...entry,
        settings: { ...entry.settings },
        obstacles: obstacles.tableOf(this.#controller.session(entry.id)),
      })),
      limitPercent: this.#firstLimitPercent,
      camera: this.camera?.url === undefined ? undefined : this.camera,
      log: this.#controller.entries,
    });
    if (!script) for (const past of [...vehicles.trails(), ...obstacles.pictures()]) this.#send(client, past);
    this.#send(client, { type: 'state', atMs: now(), snapshot: this.#controller.snapshot() });
  }

  #receive(client: Attached, message: Request): void {
    if (message.type === 'hello') return this.#greet(client, message);
    // An e-stop needs no hello, so that neither a version mismatch nor a full house can block one.
    if (!client.greeted && message.type !== 'estop') return this.#dismiss(client, 'say hello first');
    if (message.type === 'ping')
      return this.#send(client, { type: 'pong', atMs: now(), sentMs: message.sentMs });
    if (message.type === 'enrol') {
      client.sender = { ...client.sender, name: printable(message.name, 60) };
      return void this.#controller.programs.add(client.sender.client, client.sender.name);
    }
    const { id } = message;
    const { programs } = this.#controller;
    programs.noteRequest(client.sender.client, message);
    if (message.type === 'fault') return;
    const refuse = (error: unknown): void => {
      programs.noteRefusal(client.sender.client, message, error);
      this.#send(client, {
        type: 'reply',
        id,
        ok: false,
        text: messageOf(error),
        refusal: error instanceof Refused ? error.refusal : undefined,
        press: message.type === 'intent' ? message.press : undefined,
      });
    };
    let refusal = '';
    try {
      if (message.type === 'arm' && this.camera?.required && !message.seeing) throw new Error(NEEDS_PICTURE);
      if (message.type === 'wire') {
        const { device, hideRoutine = false } = message;
        client.wire = device === null ? null : { log: this.#controller.session(device).wire, hideRoutine };
      }
      const outcome = message.type === 'wire' ? '' : carryOut(this.#controller, client.sender, message);
      Promise.resolve(outcome).then(
        (text) => id !== undefined && this.#send(client, { type: 'reply', id, ok: true, text }),
        refuse,
      );
    } catch (error) {
      refusal = messageOf(error);
      refuse(error);
    }
    if (message.type !== 'heard') this.#controller.emit('request', message, client.sender.name, refusal);
  }
}
