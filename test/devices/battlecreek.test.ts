import { deserialize, Double, serialize } from 'bson';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import {
  decodePacket,
  DocumentSplitter,
  encodePacket,
  nodeInfo,
} from '../../src/devices/battlecreek/daylite.js';
import {
  digitalPacket,
  motorPackets,
  pullupPacket,
  servoPacket,
} from '../../src/devices/battlecreek/protocol.js';
import { BattlecreekSimulator } from '../../src/devices/battlecreek/simulator.js';
import { readState, STATE_TOPICS } from '../../src/devices/battlecreek/states.js';
import { deviceNamed } from '../../src/devices/index.js';
import { PoorLink } from '../../src/simulation/poor-link.js';
import frames from '../fixtures/daylite.json';
import { byteByByte, bytes, cut, cutPlaces, hexOf } from '../support/bytes.js';
import { pass, settle, useFakeClock, wired } from '../support/in-memory.js';

useFakeClock();

const split = (chunks, splitter = new DocumentSplitter()) =>
  chunks.flatMap((chunk) => [...splitter.push(chunk)]);
const stateIn = (name) => readState(decodePacket(bytes(frames[name])));
const motors = (dialect, ...entries) => motorPackets(dialect, new Map(entries));
const sentBy = (wire) => wire.sent.map(decodePacket);

/** The bytes of a recorded frame's `msg`, which is its last element. */
const recordedMsg = (name) => frames[name].slice(frames[name].indexOf('036d736700') + 10, -2);

describe("daylite, against the real library's bytes", () => {
  it('writes meta as it does, after a topic for the 2015 hub and ahead of msg', () => {
    const ours = hexOf(encodePacket(servoPacket('battlehill', 2, 1500), 1794546406, 1045.1385));
    const topic = `02746f7069630016000000${hexOf('robot/set_servo_state')}00`;
    expect(ours.slice(8)).toBe(topic + frames.battlehill_set_servo_state.slice(8));
  });

  it('keeps an id above 2^31 an int32', () => {
    expect(
      hexOf(encodePacket(nodeInfo('x', 3687601094, [], []), 3687601094, 0)).match(/10696400c653ccdb/g),
    ).toHaveLength(2);
  });

  const topics = ['motor', 'servo', 'digital'].map((part) => `robot/set_${part}_state`);
  it.each([
    ['node_info_controller_alive', nodeInfo('ctl_head', 1794546406, ['robot/robot_states'], topics)],
    ['battlehill_set_digital_state', digitalPacket('battlehill', 3, 'high')],
    [
      'named_set_motor_states',
      motors(
        'named',
        [0, { mode: 'power', power: -500 }],
        [2, { mode: 'position', position: -20000, velocity: 800 }],
      )[0],
    ],
  ])('writes the message of %s', (name, packet) => {
    expect(hexOf(encodePacket(packet, 1, 0))).toContain(recordedMsg(name));
    expect(packet.topic).toBe(decodePacket(bytes(frames[name])).topic);
  });

  it('finds every recorded frame whole, byte by byte, and cut anywhere', () => {
    const all = Object.values(frames);
    const stream = bytes(`${all.join('')}e200`);
    expect(split(byteByByte(stream)).map(hexOf)).toEqual(all);
    fc.assert(
      fc.property(cutPlaces, (places) => void expect(split(cut(stream, places)).map(hexOf)).toEqual(all)),
      { numRuns: 50 },
    );
  });

  it('refuses an oversize document from its first four bytes', () => {
    expect(() => split([bytes('01000100')])).toThrow('must be 5–65536 bytes, got 65537');
  });

  it('reads battlehill without its garbage fields', () => {
    expect(stateIn('battlehill_robot_states_real')).toMatchObject({
      dialect: 'battlehill',
      state: {
        motors: [
          { mode: 'power', power: -600, velocity: null },
          { mode: 'position' },
          { mode: 'off' },
          { mode: 'off', velocity: null },
        ],
        servos: [0, 0, 1499, 0],
        analog: [1023, 0, 0, 0, 0, 0],
        batteryV: 6.95,
      },
    });
  });

  it('reads the named dialect in either envelope, and filters other topics', () => {
    expect(stateIn('named_motor_states').state.motors[0]).toEqual({
      mode: 'velocity',
      openLoop: false,
      position: -1234,
      velocity: -300,
      power: 0,
    });
    expect(stateIn('daylite2015_motor_states')).toEqual({
      ...stateIn('named_motor_states'),
      dialect: 'named',
    });
    expect(stateIn('named_analog_states').state).toEqual({
      analog: [0, 100, 512, 1023],
      pullups: [true, false, false, true],
    });
    expect(stateIn('named_digital_states').state).toEqual({
      digital: [true, false, true, false],
      outputs: [false, false, true, true],
    });
    expect(['node_info_hub', 'node_info_controller_dead', 'named_set_servo_states'].map(stateIn)).toEqual([
      'other',
      'other',
      'other',
    ]);
  });

  it('never throws on a damaged frame or a message of any shape', () => {
    const damaged = fc
      .tuple(fc.constantFrom(...Object.values(frames)), fc.nat(), fc.nat(255))
      .map(([hex, at, byte]) => {
        const frame = bytes(hex);
        frame[at % frame.length] = byte;
        return decodePacket(frame);
      });
    const shapeless = fc.record({ topic: fc.constantFrom(...STATE_TOPICS, 'constructor'), msg: fc.object() });
    fc.assert(
      fc.property(
        fc.oneof(damaged, shapeless),
        (packet) => void expect(() => packet && readState(packet)).not.toThrow(),
      ),
    );
  });
});

describe('commands', () => {
  it('give numbered motors an int64 position, and never write -0 as a double', () => {
    const hex = (packets) => hexOf(encodePacket(packets[0], 1, 0));
    expect(
      hex(motors('numbered', [1, { mode: 'position', position: 5, velocity: 9, openLoop: true }])),
    ).toContain(`12${hexOf('position')}000500000000000000`);
    expect(hex(motors('named', [0, { mode: 'power', power: -0 }]))).toContain(
      `10${hexOf('power')}0000000000`,
    );
  });

  it('give battlehill a magnitude, a direction and the mode, and a stop key only to stop', () => {
    const commands = [
      { mode: 'power', power: -600 },
      { mode: 'velocity', velocity: -500 },
      { mode: 'position', position: -2000, velocity: 500 },
      { mode: 'off' },
    ];
    expect(motors('battlehill', ...commands.entries()).map(({ msg }) => msg)).toEqual([
      { port: 0, mode: 0, direction: 2, power: 60 },
      { port: 1, mode: 1, velocity_goal: -500 },
      { port: 2, mode: 3, position_goal: -2000, velocity_goal: -500 },
      { port: 3, stop: true },
    ]);
  });

  it('say "no change" for untouched ports, but never to battlehill', () => {
    expect(servoPacket('named', 0, 1500).msg).toEqual({ position: [1500, 65535, 65535, 65535] });
    expect(pullupPacket('numbered', 1, true).msg).toEqual({ pullup: [255, 1, 255, 255] });
    expect(digitalPacket('named', 3, 'in').msg).toEqual({ mode: [255, 255, 255, 0] });
    expect(() => servoPacket('battlehill', 0, 65535)).toThrow('0–2047');
  });

  it.each([
    [0, { mode: 'velocity', velocity: 1, open_loop: true }, 'unknown option open_loop'],
    [4, { mode: 'off' }, 'motor port must be 0–3, got 4'],
    [0, { mode: 'power', power: NaN }, '-1000 to 1000, got NaN'],
    [0, { mode: 'velocity', velocity: 1501 }, '-1500 to 1500'],
    [0, { mode: 'velocity', velocity: 1, openLoop: true }, 'closed-loop control only'],
  ])('refuse port %i with %j', (port, command, message) => {
    expect(() => motors('battlehill', [port, command])).toThrow(message);
  });
});

describe.each(['numbered', 'named', 'battlehill'])('the adapter on a %s robot', (dialect) => {
  const rig = (options = {}) =>
    wired('battlecreek', { simulator: new BattlecreekSimulator(dialect), ...options });
  const modes = (sim) => sim.robot.motors.map(({ mode }) => mode);

  it('subscribes, finds the dialect, and only reads', async () => {
    const { adapter, wire } = await rig();
    await settle(adapter.makeSafe());
    expect([adapter.telemetry().dialect, sentBy(wire).map(({ topic }) => topic)]).toEqual([dialect, ['!']]);
  });

  it('works every port', async () => {
    const { adapter, sim } = await rig({ faults: dialect === 'named' ? ['hub-2015'] : [] });
    adapter.hold('motor 2 position -262 1500');
    for (const command of ['servo 1 300', 'digital 2 out']) await adapter.execute(command);
    const pullup = await adapter.execute('pullup 3 on').catch(({ message }) => message);
    await pass(300);
    expect(adapter.telemetry()).toMatchObject({
      servos: [1024, 300, 1024, 1024],
      motors: [{}, {}, { mode: 'position', position: -262 }, {}],
    });
    expect([adapter.telemetry().outputs[2], sim.robot.pullups[3], sim.aborts]).toEqual([
      true,
      pullup === 'sent',
      0,
    ]);
    expect(pullup === 'sent').toBe(dialect !== 'battlehill');
  });

  it("drives two chosen ports; make-safe spares another client's motor and the e-stop does not", async () => {
    const { adapter, sim } = await rig();
    Object.assign(sim.robot.motors[0], { mode: 'power', power: 100 });
    await adapter.execute('wheels 3 2');
    adapter.drive(0, 1, 0.5);
    await pass(50);
    expect(sim.robot.motors.map(({ power }) => power)).toEqual([100, 0, 500, -500]);
    expect([await settle(adapter.makeSafe()), modes(sim)]).toEqual([
      'acknowledged',
      ['power', 'off', 'off', 'off'],
    ]);
    expect([await settle(adapter.estop()), sim.moving]).toEqual(['acknowledged', false]);
  });

  it('repeats a stop until the state confirms it, with an alarm meanwhile', async () => {
    const { adapter, sim } = await rig();
    adapter.hold('motor 1 velocity 300');
    await pass(50);
    sim.faults.add('deaf');
    adapter.halt();
    await pass(1100);
    expect(adapter.alarms()).toEqual([expect.stringContaining('has not confirmed its stop')]);
    sim.faults.delete('deaf');
    await pass(300);
    expect([sim.moving, adapter.alarms()]).toEqual([false, []]);
  });
});

describe('the adapter', () => {
  it('does not take a state from before the start as confirming the stop', async () => {
    const { adapter } = await wired('battlecreek');
    adapter.hold('motor 0 power 500');
    const confirmed = vi.fn();
    void adapter.makeSafe().then(confirmed);
    await pass(59);
    expect(confirmed).not.toHaveBeenCalled();
  });

  it('stops every port that it ever started again on reconnection, and no other', async () => {
    const { adapter, wire } = await wired('battlecreek');
    adapter.hold('motor 2 power 500');
    await pass(100);
    expect(await settle(adapter.makeSafe())).toBe('acknowledged');
    wire.unplug();
    Object.assign(wire, { plugged: true, sent: [] });
    await pass(150);
    const stops = sentBy(wire).filter(({ topic }) => topic !== '!');
    expect(new Set(stops.map(({ msg }) => JSON.stringify(msg)))).toEqual(new Set(['{"port":2,"stop":true}']));
  });

  it.each(['motor 0 power 500', 'servo 0 100'])(
    'says only "sent" if %s never shows in the state',
    async (text) => {
      const link = new PoorLink(new BattlecreekSimulator());
      const { adapter } = await wired('battlecreek', { simulator: link });
      link.conditions.commandLagMs = 5000;
      await (text.startsWith('motor') ? adapter.hold(text) : adapter.execute(text));
      await pass(100);
      expect(await settle(adapter.estop())).toBe('sent');
      await pass(6000);
      expect(await settle(adapter.estop())).toBe('acknowledged');
    },
  );

  // Pin 1's input register is frozen high, and pin 3's low.
  it.each([1, 3])(
    "shows pin %i as commanded, and takes no confirmation from battlehill's frozen input",
    async (pin) => {
      const { adapter, session, sim } = await wired('battlecreek');
      const after = async (setting) => {
        await adapter.execute(`digital ${pin} ${setting}`);
        await pass(200);
        const { digital, unknownLevels } = adapter.telemetry();
        return unknownLevels.includes(pin) ? 'unknown' : digital[pin];
      };
      expect([await after('out'), await after('high'), await after('low'), await after('high')]).toEqual([
        'unknown',
        true,
        false,
        true,
      ]);
      expect([await settle(adapter.makeSafe()), sim.robot.digital[pin].value, session.leftOn]).toEqual([
        'sent',
        false,
        false,
      ]);
    },
  );

  it('refuses a position goal that battlehill would wrap, and tells of its rounding', async () => {
    const { adapter, session, sim } = await wired('battlecreek');
    const notes = [];
    session.on('note', (...note) => notes.push(note));
    expect(() => adapter.hold('motor 0 position 9000000 100')).toThrow('-8589934 to 8589934, got 9000000');
    const goals = [];
    for (const goal of [200, 1000, 8_589_934]) {
      adapter.hold(`motor 0 position ${goal} 100`);
      await pass(20);
      goals.push(sim.robot.motors[0].goalPosition);
    }
    expect(goals).toEqual([0, 786, 8_589_672]);
    expect(notes.slice(0, 2)).toEqual([
      [expect.stringContaining('200 becomes 0'), 'info'],
      [expect.stringContaining('1000 becomes 786'), 'info'],
    ]);
  });

  it('speaks a forced dialect whatever arrives', async () => {
    const { adapter, wire } = await wired('battlecreek', { settings: { dialect: 'numbered' } });
    adapter.hold('motor 0 power 5');
    expect(sentBy(wire).at(-1).msg).toEqual({ 0: { mode: 'power', power: 5 } });
  });

  it('lowers the outputs that a dead controller had raised', async () => {
    const dead = await wired('battlecreek');
    await dead.adapter.execute('digital 3 high');
    const { adapter, sim } = await wired('battlecreek', { simulator: dead.sim });
    adapter.adopt(['digital 3']);
    expect([sim.robot.digital[3].value, await settle(adapter.estop()), sim.robot.digital[3].value]).toEqual([
      true,
      'sent',
      false,
    ]);
  });

  it('drops a link that announces an oversize document', async () => {
    const { session, wire } = await wired('battlecreek');
    wire.inject(bytes('ffffff7f'));
    expect([session.state, session.reason]).toEqual(['offline', expect.stringContaining('65536 bytes')]);
  });
});

describe('the simulated hub is as strict as the real one', () => {
  const good = deserialize(bytes(frames.battlehill_set_motor_state_power));
  function send(document, closing = false) {
    const sim = new BattlecreekSimulator();
    const handler = sim.accept({ write() {}, close() {} });
    handler.data(serialize(document));
    if (closing) handler.closed();
    sim.tick(16);
    return { aborts: sim.aborts, power: sim.robot.motors[0].power, moving: sim.moving };
  }

  it.each([
    ['obeys the real client', good, { aborts: 0, power: -600, moving: true }],
    ['aborts on msg ahead of meta', { msg: good.msg, meta: good.meta }, { aborts: 1 }],
    [
      'aborts on a mistyped meta field',
      { ...good, meta: { ...good.meta, id: new Double(1) } },
      { aborts: 1 },
    ],
    [
      'discards a mistyped command',
      { ...good, msg: { ...good.msg, power: -0 } },
      { aborts: 0, moving: false },
    ],
    ['takes a negative power as full', { ...good, msg: { ...good.msg, power: -1 } }, { power: -1000 }],
    ['stops on any stop key', { ...good, msg: { ...good.msg, stop: false } }, { moving: false }],
  ])('%s', (_, document, expected) => {
    expect(send(document)).toMatchObject(expected);
  });

  it('wraps a position goal as battlehill does', () => {
    const sim = new BattlecreekSimulator();
    sim
      .accept({ write() {} })
      .data(serialize({ ...good, msg: { port: 0, mode: 3, position_goal: 9_000_000 } }));
    sim.tick(16);
    expect(sim.robot.motors[0].goalPosition).toBe(-8_179_941);
  });

  it("announces the robot's topics, without which a real client sends nothing", () => {
    const heard = [];
    new BattlecreekSimulator('named').accept({ write: (frame) => heard.push(decodePacket(frame)) });
    expect(heard.flatMap(({ topic, msg }) => (topic === '!' ? msg.in_topics : []))).toEqual(
      expect.arrayContaining(['robot/set_motor_states', 'robot/set_servo_states', 'robot/set_motor_state']),
    );
  });

  it("takes libbattlecreek's envelope as the 2015 hub, and aborts on it as the later one", async () => {
    const { topic, msg } = decodePacket(bytes(frames.named_set_motor_states));
    const outcomes = [];
    for (const old of [true, false]) {
      const sim = await deviceNamed('battlecreek').simulator({ dialect: 'named', 'hub-2015': old });
      sim.accept({ write() {}, close() {} }).data(serialize({ topic, msg }));
      sim.tick(16);
      outcomes.push([sim.moving, sim.aborts]);
    }
    expect(outcomes).toEqual([
      [true, 0],
      [false, 1],
    ]);
  });

  it('loses what was sent just before a close', () => {
    expect(send(good, true).moving).toBe(false);
  });
});
