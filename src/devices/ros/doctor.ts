/** What `doctor` adds for a ROS robot: the topics that could be driven, and a table for the config file. */
import { printable } from '../../base/text.js';
import type { Link } from '../../transport/link.js';
import { textsAt } from './json.js';
import { ACKERMANN, type MessageType, messageTypeOf, shortName, TWIST_STAMPED } from './messages.js';
import { TOPIC_NAME, topicsOf } from './names.js';
import { driversAmong, Rosapi } from './rosapi.js';
import type { Settings } from './schema.js';

const MAX_LISTED = 20;

interface Drivable {
  readonly name: string;
  readonly type: MessageType;
  /** Undefined if rosapi cannot say. */
  readonly drivers: number | undefined;
}

function inWords({ name, type, drivers }: Drivable): string {
  const heard = drivers === undefined ? '' : `, ${drivers || 'no'} subscriber${drivers === 1 ? '' : 's'}`;
  return `  ${name} (${shortName(type)}${heard})`;
}

/** A topic that somebody listens to comes first, then the one that is set, then one meant for an operator. */
function likeliest(found: readonly Drivable[], settings: Settings): Drivable {
  const rank = ({ name, drivers }: Drivable): number =>
    (drivers === 0 ? 0 : 8) +
    (name === topicsOf(settings).cmdVel ? 4 : 0) +
    (/teleop|joy|key/.test(name) ? 2 : 0) +
    (/cmd_vel$|drive$/.test(name) ? 1 : 0);
  return found.reduce((best, other) => (rank(other) > rank(best) ? other : best));
}

function tableFor(
  { name, type }: Drivable,
  odometry: readonly string[],
  settings: Settings,
  id: string,
): string[] {
  const folder = name.slice(0, name.lastIndexOf('/') + 1);
  const odom = odometry.find((topic) => topic.startsWith(folder)) ?? odometry[0];
  return [
    ...(id === 'ros' ? ['[ros]'] : [`[devices.${id}]`, 'kind = "ros"']),
    `address = ${JSON.stringify(settings.address)}`,
    ...(settings.ca_file ? [`ca_file = ${JSON.stringify(settings.ca_file)}`] : []),
    ...(settings.namespace ? [`namespace = "${settings.namespace}"`] : []),
    `cmd_vel_topic = "${name}"`,
    ...(type === TWIST_STAMPED ? ['stamped = true'] : []),
    ...(odom ? [`odometry_topic = "${odom}"`] : []),
    `max_speed_mps = ${settings.max_speed_mps}`,
    type === ACKERMANN
      ? `max_steering_rad = ${settings.max_steering_rad}`
      : `max_turn_radps = ${settings.max_turn_radps}`,
  ];
}

async function list(rosapi: Rosapi, settings: Settings, id: string): Promise<string[]> {
  const answer = await rosapi.ask('topics', {});
  const [names, types = []] = [textsAt(answer, 'topics'), textsAt(answer, 'types')];
  if (!names)
    return [`rosapi ${rosapi.hung ? 'does not answer' : 'is not there'}, so topics cannot be listed`];
  const topics = names
    .map((name, index) => ({ name, type: types[index] ?? '' }))
    .filter(({ name }) => name.length <= 200 && TOPIC_NAME.test(name));
  const drivable = topics.flatMap(({ name, type }) => (messageTypeOf(type) ? { name, type } : []));
  if (drivable.length === 0)
    return ["no topic carries Twist, TwistStamped or AckermannDriveStamped; start the robot's driver"];
  const found: Drivable[] = [];
  for (const { name, type } of drivable.slice(0, MAX_LISTED)) {
    const nodes = textsAt(await rosapi.ask('subscribers', { topic: name }), 'subscribers');
    found.push({ name, type: messageTypeOf(type)!, drivers: nodes && driversAmong(nodes, false) });
  }
  const odometry = topics
    .filter(({ type }) => /^nav_msgs\/(msg\/)?Odometry$/.test(type))
    .map(({ name }) => name);
  return [
    'topics that could be driven:',
    ...found.map(inWords),
    ...(drivable.length > found.length ? [`  and ${drivable.length - found.length} more`] : []),
    'for the config file, with your own top speeds:',
    ...tableFor(likeliest(found, settings), odometry, settings, id).map((line) => `  ${line}`),
  ];
}

/** It only asks questions, so nothing can move. */
export async function explore(link: Link, settings: Settings, id = 'ros'): Promise<string[]> {
  const rosapi = new Rosapi(link, settings);
  const lines = (await rosapi.open()) ? await list(rosapi, settings, id) : [];
  rosapi.close();
  return lines.map((line) => printable(line, 300));
}
