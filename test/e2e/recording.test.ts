import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { setMoving } from '../support/faults.js';
import { eventually } from '../support/lab.js';
import { libraryMessages, libraryReader, opened } from '../support/recordings.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

describe('recording', () => {
  it('holds a run that the indexed reader, replay and export can all read', async () => {
    const lab = await useLab('suspension', 'multivator');
    const file = lab.file('run.mcap');
    const terminal = await lab.console(['--record', file]);
    await setMoving(lab, terminal, 'suspension');
    await works(() => terminal.shows('+64 fwd'));
    terminal.type('m');
    await terminal.shows('Marker from');
    await works(() => terminal.shows(/╭─+ ┃/));
    terminal.letGo();
    terminal.type(' ');
    await terminal.shows('e-stop acknowledged');
    terminal.type('\x03');
    await terminal.ended();
    expect(terminal.screen).toContain(`Recorded to ${file}`);

    const reader = await libraryReader(readFileSync(file));
    const topics = {};
    for (const { topic, json } of await libraryMessages(readFileSync(file)))
      (topics[topic] ??= []).push(JSON.parse(json));
    const modes = topics['/safety'].map(({ mode }) => mode);
    expect(modes.at(-1)).toBe('estop');
    await works(() =>
      expect(modes.filter((mode, index) => mode !== modes[index - 1])).toEqual([
        'disarmed',
        'armed',
        'estop',
      ]),
    );
    expect(topics['/estops']).toMatchObject([
      { cause: expect.stringMatching(/^Space pressed by \S+ \(\d+\)$/), reason: 'estop' },
    ]);
    expect(topics['/intents']).toContainEqual(
      expect.objectContaining({ type: 'intent', forward: 1, turn: 0 }),
    );
    expect(topics['/multivator/link'].at(-1)).toEqual({ link: 'live', reason: '' });
    const sent = topics['/suspension/raw'].map(({ data }) => Buffer.from(data, 'base64'));
    expect(Buffer.concat(sent)).toEqual(lab.devices.suspension.received);

    const reads = lab.devices.multivator.reads.length;
    const replay = lab.open(['replay']);
    await replay.shows(/^ REPLAY/);
    replay.type('p0n');
    await works(() => replay.shows(/^ REPLAY {2}ARMED[^]*\+64 fwd[^]*Marker from[^]*paused/));
    replay.type('n');
    await replay.shows(/^ REPLAY {2}E-STOP[^]*Space pressed/);
    replay.type('0+');
    await replay.shows(/^ REPLAY {2}DISARMED[^]*2×/);
    replay.type('q');
    expect(await replay.ended()).toBe(0);
    expect(lab.devices.multivator.reads).toHaveLength(reads);

    expect((await lab.run('export', file, '--csv', lab.file('csv'))).code).toBe(0);
    expect(readdirSync(lab.file('csv'))).toHaveLength(reader.channelsById.size);
    expect(readFileSync(lab.file('csv/suspension-raw.csv'), 'utf8')).toContain(',tx,01 40 02 40\r\n');
  });

  it("starts a named run under serve, and lists, replays and exports it with a program's stop", async () => {
    const lab = await useLab('suspension');
    expect(await lab.run('new-run')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('no controller is running'),
    });
    const served = await lab.serve();
    expect(await lab.run('new-run', '=north 2')).toMatchObject({ code: 0, stderr: '' });
    const pipe = lab.spawn([process.execPath, lab.bin, 'pipe', '--arm', '--name', 'lane'], undefined, 'pipe');
    const line = `${JSON.stringify({ device: 'suspension', forward: 1, turn: 0 })}\n`;
    const timer = setInterval(() => pipe.child.stdin.write(line), 50);
    await eventually('motion', () => lab.devices.suspension.sim.moving).finally(() => clearInterval(timer));
    await eventually('the stop', () => !lab.devices.suspension.sim.moving);
    pipe.child.stdin.end();
    await pipe.ended;
    served.child.kill('SIGTERM');
    await served.ended;

    const runs = (await lab.run('runs', '--json')).stdout.trim().split('\n').map(JSON.parse);
    expect(runs).toMatchObject([
      { version: 1, name: null, estops: 0, forcedStops: 0 },
      { version: 1, name: '=north 2', estops: 0, forcedStops: 1 },
    ]);
    expect((await lab.run('export', '=north 2', '--csv', lab.file('csv'))).code).toBe(0);
    expect(readFileSync(lab.file('csv/stops.csv'), 'utf8')).toContain(',program-silent,lane,suspension\r\n');
    const replay = lab.open(['replay', '=north 2']);
    await replay.shows(/^ REPLAY.*run =north 2/);
    replay.type('p0');
    await replay.shows(/paused.*●·*S/);
    replay.type('n');
    await replay.shows('Forced stop: lane: it fell silent');
  });

  it('opens after kill -9, and says where it ends', async () => {
    const lab = await useLab('kmc');
    const file = lab.file('run.mcap');
    const served = await lab.serve('--record', file);
    const frames = () => opened(file).messages.filter(({ json }) => json.includes('"tx"')).length;
    // The first chunk is whole once a second has begun.
    await eventually('a second chunk', () => readFileSync(file, 'latin1').split('zstd').length > 2);
    await eventually('several chunks', () => frames() >= 300);
    served.child.kill('SIGKILL');
    await served.ended;
    expect(frames()).toBeGreaterThanOrEqual(300);
    expect(await lab.run('export', file, '--csv', lab.file('csv'))).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/cut short: it ends at 2\d{3}-/),
    });
  });

  it("gets the guardian's stop when its controller is killed in motion", async () => {
    const lab = await useLab('suspension');
    const file = lab.file('run.mcap');
    const served = await lab.serve('--record', file);
    lab.start('send', '--arm', '--for', '30', 'suspension', 'drive 1 0');
    await eventually('motion', () => lab.moving.length > 0);
    await eventually('a second chunk', () => readFileSync(file, 'latin1').split('zstd').length > 2);
    served.child.kill('SIGKILL');
    const last = (topic) => opened(file).messages.findLast((message) => message.topic === topic)?.json;
    await eventually('the stop', () => last('/stops')?.includes('guardian'));
    expect(JSON.parse(last('/stops'))).toEqual({
      cause: 'the controller died, and its guardian sent the stops',
      reason: 'guardian',
      device: 'suspension',
    });
    expect(JSON.parse(last('/suspension/stop'))).toEqual({ kind: 'safe', delivery: 'sent' });
    expect(opened(file).problems).toEqual([expect.stringMatching(/^cut short/)]);
  });

  it('is not called whole by a console whose controller died', async () => {
    const lab = await useLab('suspension');
    const terminal = await lab.console();
    await terminal.shows('REC');
    process.kill(lab.controllers[0], 'SIGKILL');
    await terminal.shows('Controller lost');
    terminal.type('\x03');
    await terminal.ended();
    expect(terminal.screen).toContain('Part of the run is missing: the controller died. The rest is in');
    expect(terminal.screen).not.toContain('Recorded to');
  });

  it('never overwrites, and opens no device when it cannot record as asked', async () => {
    const lab = await useLab('suspension');
    writeFileSync(lab.file('run.mcap'), 'precious');
    expect(await lab.run('serve', '--record', lab.file('run.mcap'), ...lab.flags)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('never overwritten'),
    });
    expect(readFileSync(lab.file('run.mcap'), 'utf8')).toBe('precious');
    expect(lab.devices.suspension.reads).toEqual([]);
  });

  it('warns and drives on when the default folder cannot be written', async () => {
    const lab = await useLab('suspension');
    writeFileSync(lab.file('state'), '');
    const terminal = await lab.console([], { env: { XDG_STATE_HOME: lab.file('state') } });
    await terminal.shows(/REC![^]*recording stopped/);
    await setMoving(lab, terminal, 'suspension');
  });
});
