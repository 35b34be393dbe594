import fc from 'fast-check';
import { expect, it } from 'vitest';
import { checkHost } from '../../src/client/ssh/ssh.js';
import { salvageFleet } from '../../src/config/fleet-hosts.js';

it.each([
  '[drive]\nlimt_percent = 5\n[fleet]\nhosts = ["car1", "pi@car2"]',
  '[kmc]\naddress = /dev/tty\n[fleet]\nhosts = [\n  "car1", # and "car9"\n  # "car8",\n  "pi@car2",\n]',
  '[fleet]\nhosts = ["car1" "pi@car2"]',
  '[fleet]\nhosts = [car1, pi@car2]',
  '[fleet]\nhosts = [“car1”, ‘pi@car2’]',
  '[fleet]\nhosts = ["car1, "pi@car2"]',
  '[fleet]\nhosts = ["car1", "pi@car2"\n[kmc]\naddress = "car9"',
  '[fleet]\nhosts = ["car1", "pi@car2"\nremote_command = "car9"',
  '[fleet]\nhosts = "car1 pi@car2"',
  '[fleet]\nhosts = ["car1", 7, true, "", "car 9", "-oProxyCommand=x y", "pi@car2"]',
  '[flet]\nHosts = ["car1", "pi@car2"]',
  '[fleet]\nhost = ["car1", "pi@car2"]\n[multivator]\nhost = "car9"',
  'fleet = { hosts = ["car1"] }\n[fleet]\nhosts = ["pi@car2"]',
  'fleet:\n  hosts:\n    - car1\n    - pi@car2\nkmc:\n  address: car9',
])('makes out the hosts in %j', (text) => {
  expect(salvageFleet(text).hosts).toEqual(['car1', 'pi@car2']);
});

it('keeps the remote command, if that can be read', () => {
  expect(salvageFleet('x\nremote_command = "a #b" # c').remote_command).toBe('a #b');
  expect(salvageFleet('remote_command = a').remote_command).toBeUndefined();
  expect(salvageFleet('').remote_command).toBeUndefined();
});

it('gives ssh nothing but host names, whatever the file holds', () => {
  fc.assert(
    fc.property(fc.string({ maxLength: 200 }), (text) => {
      const { hosts } = salvageFleet(`hosts = ["car1", ${text}`);
      expect(hosts.map(checkHost)[0]).toBe('car1');
    }),
  );
});
