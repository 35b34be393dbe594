import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { deviceNamed } from '../../src/devices/index.js';
import { answers, isRefusal, parseRequest, read } from '../../src/devices/multivator/protocol.js';
import exchanges from '../fixtures/multivator.json';
import { pass, settle, useFakeClock, wired } from '../support/in-memory.js';

useFakeClock();

const MAKE_SAFE =
  'SetMode Diagnostics\nDiagSet Sprayer[FF]=OFF\nDiagSet Tiller[7]=STOP\nDiagSet Hitch=STOP\n';
const commands = (wire) => wire.text().replace(/^(GetState .*|KeepAlive)\n/gm, '');

function wireLine(text) {
  try {
    return parseRequest(text).line;
  } catch {
    return undefined;
  }
}

describe('the protocol', () => {
  it("reads the real firmware's reply to every line that we would send, and none is a parse error", () => {
    const ours = exchanges
      .map((pair) => pair.map((text) => text.replace(/\r?\n$/, '')))
      .filter(([line]) => wireLine(line) === line);
    expect(ours.length).toBeGreaterThan(120);
    expect(
      ours.filter(([line, reply]) => !answers(line, reply) && !reply.startsWith('ERROR: Command invalid')),
    ).toEqual([]);
    expect(exchanges.filter(([, reply]) => reply.includes('ERROR') !== isRefusal(reply))).toEqual([]);
  });

  it('takes Unset, heights above 100 and a negative until as they come', () => {
    expect(read.mode('Unset')).toBe('Unset');
    expect(read.lift('{"height":131,"dh":0,"target":"STOP","until":-580}')).toEqual({
      height: 131,
      dh: 0,
      target: 'STOP',
      until: -580,
    });
    expect(read.sprayer('OFF -500')).toEqual({ on: false, until: -500 });
  });

  it('gives a whole value or nothing for any reply', () => {
    const fields = fc
      .record({ height: fc.jsonValue(), dh: fc.jsonValue(), target: fc.jsonValue() })
      .map((value) => JSON.stringify(value));
    fc.assert(
      fc.property(
        fc.oneof(fc.string(), fc.json(), fields),
        (text) => Number.isInteger(read.lift(text)?.height ?? 0) && !read.sprayer(text),
      ),
    );
  });

  it.each([
    ['SetMode Diagnostics', 'motion'],
    ['ProcessRaiseHitch', 'motion'],
    ['DiagSet Sprayer[8E]=ON', 'motion'],
    ['DiagSet Sprayer[8E]=OFF', 'stop'],
    ['DiagSet Tiller[5]=STOP', 'stop'],
    ['SetConfig HitchAccuracy=5', 'setting'],
    ['GetState Configuration[Precision]', 'query'],
    ['Estop', 'estop'],
  ])('counts "%s" as %s', (line, kind) => {
    expect(parseRequest(line)).toMatchObject({ line, kind });
  });

  it.each([
    ['DiagSet Hitch=300', 'height must be 0–100, got 300'],
    ['DiagSet Hitch=255', 'got 255'],
    ['DiagSet Hitch=60.5', 'whole number'],
    ['DiagSet Tiller[8]=10', 'must be 1–7, got 8'],
    ['DiagSet Tiller[0]=10', '1, 2 and 4 are tillers 0, 1 and 2'],
    ['DiagSet Sprayer[100]=ON', 'must be 1–255, got 256'],
    ['SetConfig Precision=65536', '0–65535, got 65536'],
    ['SetConfig Precision=NaN', '0–65535, got NaN'],
    ['SetConfig KeepAliveTimeout=0', '500–65535, got 0'],
    ['SetConfig Precison=1', 'did you mean Precision?'],
    ['SetMode Unset', 'Processing or Diagnostics'],
    ['EstopRelease', 'the commands are'],
    ['Process #80000', 'corn bit between rows'],
    ['Process #1', 'the commands are'],
    ['KeepAlive\nEstop', 'line break'],
    ['GetState Mode'.padEnd(63), 'at most 63 bytes with its line end, got 64'],
  ])('refuses %j', (line, message) => {
    expect(() => parseRequest(line)).toThrow(message);
  });
});

describe('the adapter', () => {
  it('opens with GetState Mode, uses one connection, and only reads', async () => {
    const { wire, sim, adapter } = await wired('multivator');
    await pass(10_000);
    expect(wire.text()).toMatch(/^GetState Mode\n/);
    expect([commands(wire), wire.dials, sim.estopped, adapter.telemetry().state.mode]).toEqual([
      '',
      1,
      false,
      'Unset',
    ]);
  });

  it("gets in step after inheriting a departed client's half-written line", async () => {
    const { session, adapter } = await wired('multivator', { faults: ['half-line'] });
    await pass(500);
    expect([session.state, session.view().malformed, adapter.telemetry().state.hitch.height]).toEqual([
      'live',
      0,
      80,
    ]);
  });

  it("shows another client's mode change within half a second", async () => {
    const { sim, adapter } = await wired('multivator');
    sim.machine.setMode('Processing');
    await pass(300);
    expect(adapter.telemetry().state.mode).toBe('Processing');
  });

  it('asks for a round in one write only while the board is quick and nothing of ours is going', async () => {
    const sim = await deviceNamed('multivator').simulator();
    const accept = sim.accept.bind(sim);
    let replyMs = 0;
    sim.accept = (peer) =>
      accept({
        ...peer,
        write: (data) => (replyMs ? setTimeout(() => peer.write(data), replyMs) : peer.write(data)),
      });
    const { adapter, wire } = await wired('multivator', { simulator: sim });
    const longestWrite = async () => {
      await pass(600);
      wire.sent.length = 0;
      await pass(600);
      return Math.max(...wire.sent.map((bytes) => String(bytes).split('\n').length - 1));
    };
    expect(await longestWrite()).toBe(13);
    await settle(adapter.execute('SetMode Processing'));
    expect(await longestWrite()).toBe(1);
    await settle(adapter.makeSafe());
    expect(await longestWrite()).toBe(13);
    replyMs = 15;
    expect(await longestWrite()).toBe(1);
  });

  it('writes Estop at once, with replies outstanding, and follows it with make-safe', async () => {
    const { adapter, wire, sim } = await wired('multivator');
    sim.faults.add('mute');
    await pass(500);
    await expect(adapter.execute('SetMode Processing')).rejects.toThrow('nothing was sent');
    void adapter.estop();
    expect(commands(wire)).toBe(`Estop\n${MAKE_SAFE}`);
  });

  it('e-stops, and drops the link, when a message goes unanswered for 1 s', async () => {
    const { session, wire, sim } = await wired('multivator');
    sim.faults.add('mute');
    await pass(950);
    expect([session.state, commands(wire)]).toEqual(['live', '']);
    await pass(200);
    expect([session.state === 'live', sim.estopped]).toEqual([false, true]);
  });

  it('does not let keep-alives hide a lost reply', async () => {
    const { wire, sim } = await wired('multivator');
    sim.faults.add('mute');
    await pass(250);
    sim.faults.delete('mute');
    await pass(1000);
    expect(commands(wire)).toMatch(/^Estop/);
  });

  it('bounds and counts an endless reply', async () => {
    const { session, sim } = await wired('multivator');
    sim.faults.add('endless');
    await pass(1200);
    expect(session.view().malformed).toBeGreaterThan(0);
    expect(Math.max(...session.wire.latest().map(({ text }) => text.length))).toBeLessThan(256);
  });

  it('does not show replies under the wrong names after a stray line', async () => {
    const { adapter, wire, sim } = await wired('multivator');
    sim.machine.sprayers[3].on = true;
    await pass(400);
    for (let step = 0; step < 400; step++) {
      if (step % 7 === 0 && step < 200) wire.inject('OFF\r\n');
      await pass(3);
      expect(adapter.telemetry().state.sprayers.findIndex(({ on }) => on)).toBe(3);
    }
  });

  it('jogs to an end of travel, so that firmware which ignores height goes the right way, and ends in STOP', async () => {
    const { adapter, wire, sim } = await wired('multivator', { faults: ['ignores-height'] });
    sim.machine.setMode('Diagnostics');
    for (const command of ['Jog Tiller[5] down', 'Jog Tiller[5] down', 'Jog Hitch up']) adapter.hold(command);
    adapter.halt();
    expect(commands(wire)).toBe(
      'DiagSet Tiller[5]=0\nDiagSet Tiller[5]=STOP\nDiagSet Hitch=100\nDiagSet Hitch=STOP\n',
    );
  });

  it("makes safe when another client's mode change gets a jog's STOP refused", async () => {
    const { adapter, sim } = await wired('multivator');
    sim.machine.setMode('Diagnostics');
    adapter.hold('Jog Hitch down');
    await pass(50);
    sim.machine.setMode('Processing');
    adapter.halt();
    await pass(50);
    expect(sim.moving).toBe(false);
  });

  it('leaves the mode alone when the jog itself was refused', async () => {
    const { adapter, sim } = await wired('multivator');
    sim.machine.setMode('Processing');
    adapter.hold('Jog Hitch down');
    adapter.halt();
    await pass(50);
    expect(sim.machine.mode).toBe('Processing');
  });

  it('shows what is reported after ProcessRaiseHitch, not what the paper promises', async () => {
    const { adapter, sim } = await wired('multivator');
    sim.machine.setMode('Processing');
    await settle(adapter.execute('ProcessRaiseHitch'));
    sim.machine.working = true;
    sim.machine.process(0x01000);
    await pass(2150);
    expect(adapter.telemetry().state.sprayers[0].on).toBe(true);
  });

  it('reads each write back, after its reply', async () => {
    const { adapter, wire, sim } = await wired('multivator');
    const written = adapter.execute('SetConfig Precision=350');
    expect(wire.text()).toMatch(/SetConfig Precision=350\n$/);
    expect(await settle(written)).toBe('Precision reads back as 350');
    expect(await settle(adapter.execute('SetConfig KeepAliveTimeout=60000'))).toContain(
      'too long to protect',
    );
    sim.faults.add('drops-writes');
    await expect(settle(adapter.execute('SetConfig Precision=1'))).rejects.toThrow(
      'reads back as 350, not 1',
    );
  });

  it('warns of a blank board, and takes a missing HitchAccuracy in its stride', async () => {
    const { session } = await wired('multivator', { faults: ['blank', 'ten-settings'] });
    expect(session.view()).toMatchObject({
      malformed: 0,
      alarms: [expect.stringContaining('blank settings'), expect.stringContaining('65535 ms is too long')],
      telemetry: { settings: { HitchAccuracy: null, Precision: 65535 } },
    });
  });

  it('paces its messages to a short watchdog, and warns of it', async () => {
    const { adapter, sim, session } = await wired('multivator', { open: false });
    sim.machine.settings.KeepAliveTimeout = 150;
    await session.link.open();
    for (let step = 0; step < 30; step++) expect((await pass(100), sim.estopped)).toBe(false);
    expect(adapter.alarms()).toEqual([expect.stringContaining('too short')]);
  });
});
