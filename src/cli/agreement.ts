/** Compares what a command's flags and config state with what one running controller has. */
import { isDeepStrictEqual } from 'node:util';
import { requiresPicture } from '../config/camera.js';
import { type Configured, devicesOf } from '../config/devices.js';
import type { Flags } from '../config/load.js';
import type { Settings } from '../config/schema.js';
import type { Table } from '../config/toml-file.js';
import { identityOfEntry } from '../client/recovery/survey.js';
import { machineOf, sameAddress, sameDevice } from '../devices/identity.js';
import { kindOf, placeOf, titleOf } from '../devices/index.js';
import type { RigEntry } from '../devices/status.js';

export interface Wish {
  readonly settings: Settings;
  readonly flags: Flags;
  /** The one device that it wants. Without, it wants all that have an address. */
  readonly device?: string;
  readonly console?: boolean;
  /** It will move nothing, so the right device will do whatever its other settings. */
  readonly harmless?: boolean;
  /** It is let into a controller that is full. By default, so is a harmless command for one device. */
  readonly urgent?: boolean;
  /** It starts no controller of its own, so a simulated robot may stand in for the config's. */
  readonly onlyJoins?: boolean;
}

/** A device as the command describes it. */
interface Wanted extends Configured {
  /** `undefined` where any will do. */
  readonly address: string | undefined;
  /** The settings that were written down, bar the address. */
  readonly stated: Table;
  /** Its address is a config's, so a topic that is left out means the default one. */
  readonly complete: boolean;
}

/** What a running controller says of itself. Release 0.1.0 gives no robot. */
export interface Offer {
  readonly rig: readonly RigEntry[];
  readonly robot: string | undefined;
  /** Its [camera] table, if that names one. */
  readonly camera?: unknown;
}

export interface Agreement {
  /** Why it is not the robot that was asked for, or lacks a wanted device. */
  readonly mismatches: readonly string[];
  /** Where it has the right device, under another name or with other settings. */
  readonly differences: readonly string[];
  /** The wanted real devices that it has, in words. No other controller can have them. */
  readonly owned: readonly string[];
  /** It goes by the stated robot's name, and has other machines under the wanted devices' names. */
  readonly isNamesake: boolean;
  /** Its entry for the one wanted device. */
  readonly entry: RigEntry | undefined;
}

const isReal = (address: string | undefined): address is string => address !== undefined && address !== 'sim';

/** A controller that is chosen on the command line outranks the config's addresses. */
function isChosen({ flags, onlyJoins }: Wish): boolean {
  return flags['socket'] !== undefined || (onlyJoins === true && flags['robot'] !== undefined);
}

export function wantedBy(wish: Wish): Wanted[] {
  const { settings, flags, device } = wish;
  return devicesOf(settings)
    .filter(({ id }) => id === (device ?? id))
    .map((each) => {
      // Only a device that is named after its kind has a flag. One called "arm" has nothing to do with --arm.
      const byFlag = each.id === each.kind && flags[each.id] !== undefined;
      const address = byFlag || !isChosen(wish) ? each.settings.address : undefined;
      const stated = Object.entries(settings.stated?.devices[each.id] ?? {}).filter(
        ([key, value]) => key !== 'address' && value !== undefined,
      );
      return { ...each, address, stated: Object.fromEntries(stated), complete: !byFlag && isReal(address) };
    });
}

const defaultsOf = (wanted: Wanted): Table => ({ ...kindOf(wanted)!.settings.parse({}) });

/** The wanted device's settings, where what chooses the machine is taken from `theirs` if it was left open. */
function asMeant(wanted: Wanted, theirs: RigEntry): RigEntry['settings'] {
  const address = isReal(wanted.address) ? wanted.address : theirs.settings.address;
  const choiceOf = (settings: Table): string => machineOf(kindOf(wanted)!, { ...settings, address });
  const isOpen = !wanted.complete && choiceOf(wanted.settings) === choiceOf(defaultsOf(wanted));
  return { ...wanted.settings, ...(isOpen && { ...theirs.settings, ...wanted.stated }), address };
}

async function isMeant(wanted: Wanted, theirs: RigEntry, chosen: boolean): Promise<boolean> {
  const sameKind = kindOf(theirs)?.kind === wanted.kind;
  if (!isReal(wanted.address)) {
    if (theirs.id !== wanted.id || (wanted.address === 'sim' && !theirs.simulated)) return false;
    if (chosen || theirs.simulated || !sameKind) return true;
    const choiceOf = (settings: RigEntry['settings']): string => machineOf(kindOf(wanted)!, settings);
    return choiceOf(asMeant(wanted, theirs)) === choiceOf(theirs.settings);
  }
  const settings = sameKind ? asMeant(wanted, theirs) : { ...wanted.settings, address: wanted.address };
  const [own, running] = await Promise.all([
    identityOfEntry({ ...wanted, simulated: false, settings }),
    identityOfEntry(theirs),
  ]);
  return (sameKind ? sameDevice : sameAddress)(own, running);
}

/** The controller's devices that the wanted one may mean. Of several, one with the same name is the one. */
async function counterpartsOf(wanted: Wanted, rig: readonly RigEntry[], wish: Wish): Promise<RigEntry[]> {
  const meant = await Promise.all(rig.map((theirs) => isMeant(wanted, theirs, isChosen(wish))));
  const found = rig.filter((_, index) => meant[index]);
  const named = found.filter(({ id }) => id === wanted.id);
  return named.length > 0 ? named : found;
}

function differencesOf(wanted: Wanted, theirs: RigEntry): string[] {
  const own: Table = wanted.settings;
  const running: Table = { ...theirs.settings };
  // A controller of an earlier release has no value for a newer setting, and acts as with its default.
  const inEffect = { ...defaultsOf(wanted), ...running };
  const shown = (value: unknown): string => (value === undefined ? 'not set' : JSON.stringify(value));
  return [
    ...(theirs.id === wanted.id ? [] : [`that device is called ${theirs.id} there, not ${wanted.id}`]),
    ...Object.keys(wanted.stated)
      .filter((key) => !isDeepStrictEqual(own[key], inEffect[key]))
      .map((key) => `its ${wanted.id}.${key} is ${shown(running[key])}, not ${shown(own[key])}`),
  ];
}

/** A command whose config guards a vehicle must not drive it through a controller that does not. */
function obstacleDifferences({ obstacles = {} }: Settings, id: string, theirs: RigEntry): string[] {
  if (!Object.hasOwn(obstacles, id) || isDeepStrictEqual(obstacles[id], theirs.obstacles)) return [];
  return [`it has ${theirs.obstacles ? 'another' : 'no'} [obstacles.${id}] table`];
}

/** Why none of the controller's devices is the wanted one. */
function absenceOf(wanted: Wanted, namesake: RigEntry | undefined): string {
  const { id, address = namesake?.settings.address } = wanted;
  if (!isReal(address)) return `it has no ${address === 'sim' ? 'simulated ' : ''}${titleOf(id)}`;
  const where = placeOf({ ...wanted, settings: { ...wanted.settings, address } });
  return namesake && !namesake.simulated
    ? `its ${titleOf(id)} is at ${placeOf(namesake)}, not ${where}`
    : `it has no ${titleOf(id)} at ${where}`;
}

export async function compare(wish: Wish, { rig, robot, camera }: Offer): Promise<Agreement> {
  const { settings, flags, device } = wish;
  const real = rig.find(({ simulated }) => !simulated);
  const standsIn = wish.onlyJoins === true && !real;
  const [mismatches, differences, owned]: [string[], string[], string[]] = [[], [], []];
  let entry: RigEntry | undefined;
  let hasOthers = false;

  const wanted = wantedBy(wish);
  for (const each of wanted) {
    const namesake = rig.find(({ id }) => id === each.id);
    const found = await counterpartsOf(each, rig, wish);
    const theirs = (entry = found[0]);
    if (theirs && isReal(each.address)) owned.push(`${titleOf(theirs.id)} at ${each.address}`);
    if (!theirs) {
      hasOthers ||= isReal(each.address) && namesake?.simulated === false;
      if ((each.address ?? device ?? namesake) !== undefined && !standsIn)
        mismatches.push(absenceOf(each, namesake));
    } else if (found.length > 1)
      mismatches.push(`it has ${found.map(({ id }) => id).join(' and ')} there; name the one that you mean`);
    else if (kindOf(theirs)?.kind !== each.kind)
      mismatches.push(`its ${theirs.id} is a ${theirs.kind ?? theirs.id}, not a ${each.kind}`);
    else differences.push(...differencesOf(each, theirs), ...obstacleDifferences(settings, each.id, theirs));
  }
  // A name that the config does not know can only be that of a controller's device.
  if (device !== undefined && wanted.length === 0) {
    entry = rig.find(({ id }) => id === device);
    if (!entry) mismatches.push(`it has no ${device}`);
  }

  // A console sees to this itself. A script has only the controller to refuse it.
  if (settings.camera.required && !wish.console && !requiresPicture(camera))
    differences.push('it does not have camera.required');

  if (flags['sim'] && real) mismatches.unshift(`its ${titleOf(real.id)} is real, and --sim was given`);
  const isKnownOtherwise = owned.length > 0 || flags['socket'] !== undefined;
  if (settings.robot !== undefined && robot !== settings.robot) {
    // A machine that is known by its address is the right one to stop, whatever the config calls its robot.
    const list = owned.length > 0 && flags['robot'] === undefined ? differences : mismatches;
    if (robot !== undefined) list.unshift(`it is robot ${robot}, not ${settings.robot}`);
    else if (!isKnownOtherwise) list.unshift('it is of an earlier release, and gives no robot name');
  }
  const isNamesake = hasOthers && robot !== undefined && robot === settings.robot;
  return { mismatches, differences, owned, isNamesake, entry };
}
