/** Whom `roverdeck estop` turns to. No socket is dialled here, and no stop is sent. */
import { readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { run } from '../../../src/cli/commands/estop.js';
import { remark, say } from '../../../src/cli/output.js';
import { estopRig, killSilent } from '../../../src/client/recovery/rescue.js';
import { dialSocket, listedSockets } from '../../../src/client/protocol/sockets.js';
import { pair } from '../../support/served.js';
import { useLedger } from '../../support/state-folder.js';

vi.mock('../../../src/cli/output.js');
vi.mock('../../../src/client/protocol/sockets.js', () => ({
  listedSockets: vi.fn(() => []),
  dialSocket: vi.fn(),
  ownerOf: () => process.getuid(),
}));
vi.mock('../../../src/client/recovery/other-users.js', () => ({
  missedUsers: () => [],
  otherUsersSockets: () => [],
}));
vi.mock('../../../src/client/recovery/rescue.js', () => ({
  estopRig: vi.fn(async () => ({ ok: true, report: [] })),
  killSilent: vi.fn(),
}));

/** Gives the kinds of device that were e-stopped directly. */
async function estop(folder, config = '') {
  onTestFinished(() => vi.clearAllMocks());
  writeFileSync(join(folder, 'c.toml'), config);
  await run({ flags: { config: join(folder, 'c.toml') }, args: [] }).catch(() => {});
  return estopRig.mock.calls.flatMap(([rig]) => rig.map(({ id }) => id));
}

it("reaches a device that a script's next call claimed just after the controllers were listed", async () => {
  const { folder, open } = useLedger();
  await open('kmc');
  expect(await estop(folder)).toEqual(['kmc']);
});

it('reaches a device that was in use just now, although the date has been set since', async () => {
  const { folder, directory, open } = useLedger();
  (await open('kmc')).release();
  utimesSync(join(directory, readdirSync(directory)[0]), 0, 0);
  expect(await estop(folder)).toEqual(['kmc']);
});

it('reaches the devices that can be read in a config with a typo, and says so', async () => {
  const { folder } = useLedger();
  const config = `[drive]\nlimit = 5\n[kmc]\naddress = "${folder}/a"\n[ros]\naddress = "127.0.0.1:9"\ncmd_vel = "/b"
    [devices.left]\nkind = "kmc"\naddress = "${folder}/b"\n[devices.toy]\nkind = "kmc"\naddress = "sim"`;
  expect(await estop(folder, config)).toEqual(['kmc', 'left']);
  expect(remark).toHaveBeenCalledWith(
    expect.stringContaining('devices other than KMC and left are left out'),
  );
});

it('sends for the hardware e-stop when it has killed a controller whose devices it does not know', async () => {
  const { folder } = useLedger();
  listedSockets.mockReturnValueOnce([join(folder, '7.sock')]);
  dialSocket.mockResolvedValueOnce(pair().near);
  killSilent.mockResolvedValueOnce(7);
  expect(await estop(folder)).toEqual([]);
  expect(remark).toHaveBeenCalledWith(expect.stringContaining('use the hardware e-stop'));
});

it('reaches a controller of release 0.1.0, in the words that it knows', async () => {
  const { folder } = useLedger();
  const { near, far } = pair();
  const heard = [];
  far.on('data', (line) => {
    if (heard.push(JSON.parse(line)) < 2) return;
    far.write(
      '{"type":"welcome","version":1,"pid":7,"client":1,"rig":[{"id":"kmc","simulated":true,"settings":{"address":"sim"}}],"log":[]}\n' +
        '{"type":"state","atMs":5,"snapshot":{"mode":"estop","cause":"x","limitPercent":50,"driven":"kmc","holder":null,' +
        '"recording":{"active":false,"file":null,"warning":null},"devices":[{"id":"kmc","address":"sim","simulated":true,"link":"live",' +
        '"reason":"","staleS":null,"malformed":0,"alarms":[],"stop":{"kind":"estop","delivery":"sent"},"telemetry":{}}]}}\n' +
        '{"type":"reply","id":1,"ok":true,"text":""}\n',
    );
  });
  listedSockets.mockReturnValueOnce([join(folder, '7.sock')]);
  dialSocket.mockResolvedValueOnce(near);
  await estop(folder);
  expect(heard).toEqual([
    { type: 'estop', cause: '"roverdeck estop"', by: expect.stringContaining(`(${process.pid})`), id: 1 },
    { type: 'hello', version: 1, name: expect.any(String), script: true, urgent: true },
  ]);
  expect(say).toHaveBeenCalledWith('Controller 7: E-STOP latched', '  KMC (simulated): e-stop sent');
});
