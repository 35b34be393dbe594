import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import * as battlecreek from '../../src/devices/battlecreek/library.js';
import { Driver, UartClient } from '../../src/devices/kmc/library.js';
import * as multivator from '../../src/devices/multivator/library.js';
import * as suspension from '../../src/devices/suspension/library.js';
import { ALL, eventually } from '../support/lab.js';
import { allStop, comes, stops } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

function warnings() {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.map(([text]) => text).join('\n');
}

describe('the published libraries', () => {
  it.each(ALL)('roverdeck/%s runs its example, loads no React, and lets the program end', async (id) => {
    const lab = await useLab(id);
    const run = await lab.spawn([process.execPath, `examples/${id}.js`, lab.devices[id].address]).ended;
    await allStop(lab);
    await works(() => expect([run, lab.devices[id].starts]).toMatchObject([{ code: 0, stderr: '' }, 1]));
    expect(readFileSync(`dist/lib/${id}.js`, 'utf8')).not.toMatch(/["'](react|ink)["'/]/);
  });

  it('export what they promised, and no more', async () => {
    const names = async (id) => Object.keys(await import(`../../dist/lib/${id}.js`)).sort();
    expect(await Promise.all(ALL.map(names))).toEqual([
      ['Error', 'MVec', 'VERSION', 'init', 'quit', 'setLeft', 'setRight'],
      ['connect'],
      ['Driver', 'UartClient', 'protocol'],
      ['connect'],
    ]);
  });
});

describe('stopOnExit', () => {
  it.each([
    ['Ctrl+C', "process.kill(process.pid, 'SIGINT')", [null, 'SIGINT']],
    ['a throw in a callback', "throw new Error('boom')", [1, null]],
    ['a rejection', "Promise.reject(new Error('boom'))", [1, null]],
    ['process.exit', 'process.exit(7)', [7, null]],
  ])('stops all four devices on %s, and keeps how the program ends', async (_, ending, exit) => {
    const lab = await useLab(...ALL);
    const [rover, weeder, car, robot] = ALL.map((id) => JSON.stringify(lab.devices[id].address));
    const program = `
      const [suspension, multivator, kmc, battlecreek] = await Promise.all(
        ${JSON.stringify(ALL)}.map((id) => import('roverdeck/' + id)));
      const stopOnExit = true;
      await suspension.init({ port: ${rover}, stopOnExit });
      const weeder = await multivator.connect(${weeder}, { stopOnExit });
      const robot = await battlecreek.connect(${robot}, { stopOnExit });
      const car = new kmc.Driver();
      await car.start({ port: ${car}, command_timeout_ms: 0, stopOnExit });
      await weeder.setMode('Diagnostics');
      await weeder.setSprayers([0], true);
      robot.setMotor(0, { mode: 'power', power: 200 });
      setInterval(() => (suspension.setLeft(20), car.setCommand(0.2, 0)), 50);
      process.on('SIGUSR2', () => setTimeout(() => { ${ending} }));`;
    const run = lab.spawn([process.execPath, '--input-type=module', '-e', program]);
    await comes(
      () => `all to move: ${run.stderr}`,
      () => lab.moving.length === 4,
    );
    run.child.kill('SIGUSR2');
    await run.ended;
    await allStop(lab);
    expect([run.code, run.child.signalCode]).toEqual(exit);
    expect(run.stderr.includes('boom')).toBe(ending.includes('boom'));
  });

  it.each(ALL)('is used by the example for %s', (id) => {
    expect(readFileSync(`examples/${id}.js`, 'utf8')).toContain('stopOnExit: true');
  });
});

describe('roverdeck/suspension', () => {
  it('returns the right code for each call out of order, and keeps a speed up', async () => {
    const warned = warnings();
    const lab = await useLab('suspension');
    const device = lab.devices.suspension;
    const { init, quit, setLeft, setRight } = suspension;
    expect([suspension.VERSION, suspension.Error]).toEqual([
      1,
      { OK: 0, INIT: 1, SET_LEFT: 2, SET_RIGHT: 3, QUIT: 4 },
    ]);
    expect([setLeft(1), setRight(1), await quit(), await init({ port: lab.file('none') })]).toEqual([
      2, 3, 4, 1,
    ]);
    expect([await init({ port: device.address }), await init({ port: device.address })]).toEqual([0, 1]);
    expect([setLeft(0xc0), setRight(0x80), setLeft(256), setRight(NaN)]).toEqual([0, 0, 2, 3]);
    await eventually('repeats', () => device.received.toString('hex').split('01c00200').length > 4);
    expect([await quit(), setLeft(1)]).toEqual([0, 2]);
    await stops(device);
    expect(device.received.toString('hex')).toMatch(/^(00000000)+(01c00200)+00000000$/);
    expect(warned()).toContain('an MVec must be 0–255, got 256');
  });
});

describe('roverdeck/kmc', () => {
  async function started(options = {}) {
    const { kmc } = (await useLab('kmc')).devices;
    const driver = new Driver();
    expect(await driver.start({ port: kmc.address, ...options })).toBe(true);
    onTestFinished(() => driver.stop());
    return { kmc, driver, sees: (hex) => comes(hex, () => kmc.received.includes(hex, 0, 'hex')) };
  }

  it('turns omega into curvature, times out to zero, and polls only speed by default', async () => {
    const { kmc, driver, sees } = await started();
    driver.setCommand(0.5, 0.2);
    await sees('a50000003fcdcccc3e');
    await stops(kmc);
    driver.setCommand(0.0005, 1);
    await sees('a56f12033a00000000');
    expect(await driver.waitPopMessage(5000)).toMatchObject({ type: 'VehicleSpeed' });
    expect(kmc.received.includes(0xaf)).toBe(false);
    expect(() => driver.setCommand(0.0011, 3)).not.toThrow();
    expect(() => driver.setCommand(NaN, 0)).toThrow('velocity (m/s) must be -30 to 30, got NaN');
    await driver.stop();
    expect([driver.isRunning(), driver.requestBatteryOnce()]).toEqual([false, false]);
  });

  it('takes a timeout of 0 as none, and a control rate of 0 as the default', async () => {
    const { kmc, driver } = await started({ command_timeout_ms: 0, control_rate_hz: 0 });
    driver.setCommand(0.5, 0.2);
    await eventually(
      'twice the usual timeout',
      () => kmc.received.toString('hex').split('a50000003fcdcccc3e').length > 60,
    );
    await works(() => expect([kmc.sim.moving, kmc.starts]).toEqual([true, 1]));
  });

  it('answers single requests', async () => {
    const { driver } = await started({ vehicle_speed_rate_hz: 0 });
    expect([driver.requestBatteryOnce(), driver.requestAllStateOnce(1)]).toEqual([true, true]);
    expect(await driver.waitPopMessage(5000)).toMatchObject({ type: 'BatteryVoltage' });
    expect(await driver.waitPopMessage(5000)).toMatchObject({ type: 'AllState', id: 1, reserved_2: 0 });
    expect([driver.tryPopMessage(), await driver.waitPopMessage(1)]).toEqual([undefined, undefined]);
  });

  it('sets and restores affinity, and sets priority or warns', async () => {
    const warned = warnings();
    const show = (tool, flag) => execFileSync(tool, [flag, String(process.pid)], { encoding: 'utf8' });
    const before = [show('taskset', '-cp'), show('chrt', '-p')];
    const cpu = Number(/: (\d+)/.exec(before[0])[1]);
    const { driver } = await started({ cpu_affinity: cpu, realtime_priority: 5 });
    expect(show('taskset', '-cp')).toMatch(new RegExp(`: ${cpu}\n`));
    expect(show('chrt', '-p').includes('SCHED_FIFO')).toBe(
      !warned().includes('realtime_priority has no effect'),
    );
    await driver.stop();
    expect([show('taskset', '-cp'), show('chrt', '-p')]).toEqual(before);
    await started({ cpu_affinity: 1023 });
    expect(warned()).toContain('cpu_affinity has no effect');
  });

  it('refuses a misspelt option, and resolves false for a missing port', async () => {
    const warned = warnings();
    const port = (await useLab()).file('none');
    await expect(new Driver().start({ port, command_timeout: 5 })).rejects.toThrow(
      'unknown option command_timeout',
    );
    expect([await new Driver().start({ port }), await new UartClient().open(port)]).toEqual([false, false]);
    expect(warned()).toContain('is missing');
  });

  it('UartClient sends one frame a call and nothing else', async () => {
    const { kmc } = (await useLab('kmc')).devices;
    const client = new UartClient();
    expect([await client.open(kmc.address, 1_000_000), client.isOpen(), await client.poll(0)]).toEqual([
      true,
      true,
      undefined,
    ]);
    client.sendPcControl(-1.25, -2);
    client.writeSpeedERPM(1, -3000);
    client.writeServoPulseUs(0, 1500);
    client.requestVehicleSpeed();
    client.requestBatteryVoltage();
    client.requestAllState(0);
    client.systemReset(1);
    for (const type of ['VehicleSpeed', 'BatteryVoltage', 'AllState'])
      expect(await client.poll(5000)).toMatchObject({ type });
    await client.close();
    await eventually('every frame', () => kmc.received.length === 43);
    expect(kmc.received.toString('hex')).toBe(
      'a50000a0bf000000c0af0101010300803bc5af000101050080bb44b3af00000107af00000106af01010100',
    );
    expect(client.requestVehicleSpeed()).toBe(false);
  });
});

describe('roverdeck/multivator', () => {
  it('sends every command, reads every state, and shares the board with a watcher', async () => {
    const device = (await useLab('multivator')).devices.multivator;
    const [client, watcher] = await Promise.all([
      multivator.connect(device.address),
      multivator.connect(device.address),
    ]);
    await expect(client.setHitch(10)).rejects.toThrow('needs Diagnostics mode');
    await expect(client.setHitch(300)).rejects.toThrow('height must be 0–100, got 300');
    await expect(client.process([['corn'], [], [], [], []])).rejects.toThrow('corn');
    await client.setMode('Diagnostics');
    await expect(client.setSprayers([0], 'OFF')).rejects.toThrow('on must be true or false');
    await client.setSprayers([7, 3, 2, 1], true);
    await client.setTillers([0, 2], 10);
    await client.setSetting('ResponseDelay', 30_000);
    expect([
      await watcher.getMode(),
      await watcher.getSprayer(7),
      await watcher.getSetting('ResponseDelay'),
    ]).toEqual(['Diagnostics', { on: true }, 30_000]);
    await watcher.close();
    expect(await client.getTiller(2)).toMatchObject({ target: 10 });
    await client.setMode('Processing');
    await client.lowerHitch();
    await client.process([['foxtail'], ['corn', 'ragweed'], [], [], ['cocklebur']]);
    await client.raiseHitch();
    expect(await client.getHitch()).toMatchObject({ target: 80 });
    await client.close();
    for (const line of ['DiagSet Sprayer[8E]=ON', 'DiagSet Tiller[5]=10', 'Process #1C002'])
      expect(String(device.received)).toContain(`${line}\n`);
    expect([device.sim.moving, String(device.received).includes('Hitch=300')]).toEqual([false, false]);
  });

  it('reports a lost link, and e-stops the board on its return', async () => {
    const device = (await useLab('multivator')).devices.multivator;
    const onLost = vi.fn();
    const client = await multivator.connect(device.address, { onLost });
    device.reset();
    await eventually('the e-stop', () => device.sim.estopped);
    expect(onLost).toHaveBeenCalledOnce();
    await client.close();
  });
});

describe('roverdeck/battlecreek', () => {
  it("stops its own motors and outputs on closing, and leaves another client's alone", async () => {
    const device = (await useLab('battlecreek')).devices.battlecreek;
    const [client, other] = await Promise.all([
      battlecreek.connect(device.address),
      battlecreek.connect(device.address),
    ]);
    expect(() => client.setServo(0, 65_535)).toThrow('servo position must be 0–2047, got 65535');
    expect(() => client.setPullup(0, true)).toThrow('no pull-up command');
    client.setMotor(0, { mode: 'position', position: -100_000, velocity: 500 });
    client.setServo(2, 1500);
    client.setDigital(9, 'high');
    other.setMotor(3, { mode: 'power', power: -600 });
    await eventually('the state', () => client.state.motors[3].power === -600 && client.state.digital[9]);
    expect([client.dialect, client.state.servos]).toEqual(['battlehill', [1024, 1024, 1500, 1024]]);
    await client.close();
    expect(device.sim.robot.motors.map(({ mode }) => mode)).toEqual(['off', 'off', 'off', 'power']);
    expect(device.sim.robot.digital[9].value).toBe(false);
    await other.stopAll();
    await other.close();
    expect(device.sim.moving).toBe(false);
  });
});
