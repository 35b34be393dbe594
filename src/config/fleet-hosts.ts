/** Makes out the [fleet] table in a config that is not valid, so that a typo keeps no robot from its e-stop. */
import { parse } from 'smol-toml';

const MAX_HOSTS = 1024;
const QUOTES = `"'“”‘’`;
/** A list ends at its bracket. Where that is missing, it ends at the next key or table. */
const LIST = /\bhosts\s*[=:]([^]*?)(?:\]|\n\s*\[\s*[\w.]+\s*\]|\n\s*[\w.-]+\s*(?:=|:\s)|$)/gi;
/** Only under [fleet]: elsewhere it is a device's address under the wrong key. */
const ONE_HOST = /(\[\s*fleets?\s*\][^[]*?\bhost)(?=\s*[=:])/gi;
const ITEM = new RegExp(`[${QUOTES}]([^${QUOTES}\\n]*)[${QUOTES}]?|[^\\s,[${QUOTES}]+`, 'g');
/** A name or a dotted address. ssh would take a bare number for an address too. */
const HOST = /^(?!-|\d+$|true$|false$)[\w.@%:/-]+$/;

function hostsIn(value: string): string[] {
  // In a list, "car 2" is one bad name. Without one, "car1 car2" is two names.
  const gaps = value.includes('[') ? /,/ : /[,\s]/;
  return [...value.matchAll(ITEM)].flatMap(([bare, quoted]) => (quoted ?? bare).split(gaps));
}

function remoteCommandIn(text: string): string | undefined {
  try {
    const { value } = parse(`value =${/^\s*remote[_-]command\s*=(.*)$/im.exec(text)?.[1]}`);
    return typeof value === 'string' && value !== '' ? value : undefined;
  } catch {
    return undefined;
  }
}

export function salvageFleet(text: string): { hosts: string[]; remote_command: string | undefined } {
  const lists = text.replace(/#.*/g, '').replace(ONE_HOST, '$1s').matchAll(LIST);
  const hosts = [...lists].flatMap(([, value]) => hostsIn(value!)).map((host) => host.trim());
  return {
    hosts: hosts.filter((host) => HOST.test(host)).slice(0, MAX_HOSTS),
    remote_command: remoteCommandIn(text),
  };
}
