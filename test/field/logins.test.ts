import { appendFileSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { eventually } from '../support/lab.js';
import { keepsMoving } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { drive } from './support/moves.js';
import { startSshd } from './support/sshd.js';
import { inAFewTries } from './support/tries.js';
import { useNetwork } from './support/use-network.js';

const NOISE = String.raw`echo 'Welcome {"type":'; echo 'low disk' >&2; printf '\033]0;pi@rover: ~\007'`;

/** Node options under which each SIGUSR2 slews the monotonic clock by 200 ms, as fast as chrony does. */
function slewing(lab) {
  writeFileSync(
    lab.file('slew.cjs'),
    `const real = performance.now.bind(performance);
     const slews = [];
     process.on('SIGUSR2', () => slews.push({ fromMs: real(), sign: slews.length % 2 ? 1 : -1 }));
     performance.now = () =>
       slews.reduce((ms, { fromMs, sign }) => ms + sign * Math.min(200, (real() - fromMs) / 12), real());`,
  );
  return ['--require', lab.file('slew.cjs')];
}

describe('attach --ssh', () => {
  it("shows ssh's prompt, skips a noisy login, asks for low delay, and finds node under nvm", async () => {
    const lab = await useLab('suspension');
    const nvm = lab.file('.nvm/versions/node/v20.19.0/bin');
    mkdirSync(nvm, { recursive: true });
    symlinkSync(process.execPath, `${nvm}/node`);
    symlinkSync(lab.bin, `${nvm}/roverdeck`);
    mkdirSync(lab.file('bare'));
    symlinkSync('/bin/sh', lab.file('bare/sh'));
    const login = `${NOISE}; PATH=${lab.file('bare')}`;
    await startSshd(lab, { robot: useNetwork() }, { login, passphrase: 'open sesame' });
    await lab.serve();

    async function attach() {
      const terminal = lab.open(['attach', '--ssh', 'robot'], { columns: 200 });
      await terminal.shows('Enter passphrase');
      terminal.type('open sesame\r');
      return terminal;
    }
    const terminal = await attach();
    await terminal.ready();
    await inAFewTries(terminal, () => drive(terminal, lab.devices.suspension));
    expect(
      readFileSync(lab.file('ssh.log'), 'utf8')
        .match(/IP_TOS \w+/g)
        .at(-1),
    ).toBe('IP_TOS 0xb8');
    terminal.letGo();
    terminal.type('\x03');
    expect(await terminal.ended()).toBe(0);

    rmSync(nvm, { recursive: true });
    const lost = await attach();
    expect(await lost.ended()).toBe(1);
    expect(lost.output).toMatch(/not on its PATH.*--remote-command/);
  });

  it("drives on while the robot's clock is slewed either way", async () => {
    const lab = await useLab('suspension');
    const { suspension } = lab.devices;
    await startSshd(lab, { robot: useNetwork() });
    const served = lab.spawn([process.execPath, ...slewing(lab), lab.bin, 'serve', ...lab.flags]);
    await eventually('serve', () => served.stdout.includes('listens on'));
    const terminal = lab.open(['attach', '--ssh', 'robot']);
    await terminal.ready();
    await inAFewTries(terminal, async () => {
      await drive(terminal, suspension);
      for (let way = 0; way < 2; way++) {
        served.child.kill('SIGUSR2');
        await keepsMoving(suspension, 2500);
      }
    });
  });
});

it('estop and status reach every car at once, and name the one that hangs', async () => {
  const [one, two] = [await useLab('suspension'), await useLab('multivator')];
  const hung = useNetwork();
  hung.drop();
  await startSshd(one, { car1: useNetwork(), hung }, { login: NOISE });
  await startSshd(two, { car2: useNetwork(100) });
  appendFileSync(one.file('ssh_config'), readFileSync(two.file('ssh_config')));
  await Promise.all([one.serve(), two.serve()]);
  const lines = async (run) => {
    await eventually(
      () => `both cars in:\n${run.stdout}${run.stderr}`,
      () => /^car1: /m.test(run.stdout) && /^car2: /m.test(run.stdout),
    );
    return run.stdout.trim().split('\n').sort();
  };

  const estop = one.start('estop', '--ssh', 'hung', '--ssh', 'car1', '--ssh', 'car2');
  expect(await lines(estop)).toEqual([
    expect.stringMatching(/^car1: .*E-STOP.*Suspension/),
    expect.stringMatching(/^car2: .*E-STOP.*Multivator/),
  ]);
  expect(String(two.devices.multivator.received)).toContain('Estop\n');

  writeFileSync(one.file('fleet.toml'), '[fleet]\nhosts = ["hung", "car1", "car2"]');
  const status = one.start('status', '--fleet', '--config', one.file('fleet.toml'));
  expect(await lines(status)).toEqual([
    expect.stringMatching(/^car1: E-STOP.*suspension live/),
    expect.stringMatching(/^car2: E-STOP.*multivator live/),
  ]);
  for (const run of [estop, status])
    expect(await run.ended).toMatchObject({ code: 1, stdout: expect.stringMatching(/^hung: NOT REACHED/m) });
});
