import { setMaxListeners } from 'node:events';
import { UsageError } from '../../base/errors.js';
import { safeJson } from '../../base/text.js';
import { debtLines } from '../../client/recovery/debts.js';
import { statusOfHost } from '../../client/ssh/fleet.js';
import { type Snapshot, statusJson } from '../../client/protocol/snapshot.js';
import { type Flags, loadSettings } from '../../config/load.js';
import { complainOf, type Hosts, hostsOf } from '../hosts.js';
import type { Invocation } from '../invocation.js';
import { requireController } from '../join.js';
import { remark, say } from '../output.js';

type View = Snapshot['devices'][number];

function vehiclesText({ devices, driven }: Snapshot): string {
  const driving = devices.filter((view) => view.driving).map(({ id }) => id);
  if (driving.length > 0) return `driving ${driving.join(' and ')}`;
  return driven ? `${driven} selected` : 'no vehicle';
}

function headline(snapshot: Snapshot): string {
  const { mode, cause, causes = [cause], limitPercent } = snapshot;
  return `${mode === 'estop' ? 'E-STOP' : mode.toUpperCase()} (${causes.join('; ')}), ${vehiclesText(snapshot)}, limit ${limitPercent}%`;
}

function troubles({ reason, alarms, stop, obstacles }: View): string[] {
  const limit = obstacles?.overridden ? 'the obstacle limit is overridden' : (obstacles?.limit?.text ?? '');
  return [reason, ...alarms, stop?.delivery === 'undelivered' ? 'stop NOT DELIVERED' : '', limit].filter(
    Boolean,
  );
}

function inWords(snapshot: Snapshot): string[] {
  const { holder, recording, devices, warnings = [] } = snapshot;
  return [
    headline(snapshot),
    ...(snapshot.robot ? [`robot: ${snapshot.robot}`] : []),
    `control: ${holder?.name ?? 'nobody'}`,
    `recording: ${recording.warning ?? recording.file ?? 'off'}`,
    ...devices.flatMap((view) => [
      `${view.id.padEnd(12)} ${view.link.padEnd(7)} ${view.address}${view.simulated ? '  SIMULATED' : ''}`,
      ...troubles(view).map((text) => `  ! ${text}`),
    ]),
    ...warnings.map((text) => `! ${text}`),
  ];
}

function inOneLine(snapshot: Snapshot): string {
  const devices = snapshot.devices.map((view) =>
    [`${view.id} ${view.link}${view.simulated ? ' SIMULATED' : ''}`, ...troubles(view)].join(' ! '),
  );
  const control = `control: ${snapshot.holder?.name ?? 'nobody'}`;
  return [
    headline(snapshot),
    ...(snapshot.robot ? [`robot: ${snapshot.robot}`] : []),
    control,
    ...devices,
    ...(snapshot.warnings ?? []),
  ].join('; ');
}

function printJson(value: object): void {
  process.stdout.write(`${safeJson(value)}\n`);
}

function onInterrupt(leave: () => void): void {
  process.on('SIGINT', leave).on('SIGTERM', leave).stdout.on('error', leave);
}

async function showHere(flags: Flags): Promise<number> {
  const settings = loadSettings(flags);
  const greeting = requireController({ settings, flags, harmless: true }).then(({ client }) => client);
  const [debts] = await Promise.all([debtLines(), greeting.catch(() => {})]);
  const showDebts = (): void => (flags['json'] ? remark : say)(...debts.map(({ text }) => `! ${text}`));
  const client = await greeting.catch((error: unknown) => {
    showDebts();
    throw error;
  });
  let shown = '';
  const print = (): void => {
    if (process.stdout.writableLength > 0) return;
    if (flags['json']) return printJson(statusJson(client.snapshot));
    const lines = inWords(client.snapshot);
    if (lines.join() !== shown) say(...(shown ? [''] : []), ...lines);
    shown = lines.join();
  };
  print();
  showDebts();
  if (!flags['watch']) return 0;
  client.on('state', print);
  onInterrupt(() => client.close());
  if (await client.ended) return 0;
  throw new Error('the controller died');
}

async function showHosts({ targets, prompts }: Hosts, flags: Flags): Promise<number> {
  const watch = flags['watch'] === true;
  const interrupted = new AbortController();
  setMaxListeners(0, interrupted.signal);
  onInterrupt(() => interrupted.abort());
  const outcomes = targets.map(async (target) => {
    const { host } = target;
    let shown = '';
    const fault = await statusOfHost(target, { prompts, watch, signal: interrupted.signal }, (state, raw) => {
      if (watch && process.stdout.writableLength > 0) return;
      if (flags['json']) return printJson(Object.assign({ host }, raw, { host }));
      const line = inOneLine(state);
      if (line !== shown) say(`${host}: ${line}`);
      shown = line;
    });
    if (fault && flags['json']) printJson({ host, version: 1, reached: fault.reached, error: fault.text });
    else if (fault) say(`${host}: ${fault.text}`);
    return !fault;
  });
  return (await Promise.all(outcomes)).every(Boolean) ? 0 : 1;
}

export async function run(invocation: Invocation): Promise<number> {
  const hosts = hostsOf(invocation);
  const problem = hosts.mistakes[0] ?? (hosts.targets.length === 0 ? hosts.configProblem : undefined);
  if (problem !== undefined) throw new UsageError(problem);
  if (hosts.targets.length === 0) return showHere(invocation.flags);
  const code = await showHosts(hosts, invocation.flags);
  complainOf(hosts);
  return code;
}
