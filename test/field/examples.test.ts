import { mkdirSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { comes } from '../support/outcomes.js';
import { useLab } from '../support/use-lab.js';
import { works } from '../support/works.js';

it('the Python example drives its figure of eight', async () => {
  const lab = await useLab();
  const run = await lab.spawn(['python3', 'examples/figure-eight.py', process.execPath, lab.bin]).ended;
  await works(() => expect(run).toMatchObject({ code: 0, stdout: 'drove a figure of eight\n' }));
});

it('the ROS 2 example subscribes best-effort to a stand-in for rclpy, and its lines drive the car', async () => {
  const lab = await useLab('kmc');
  const files = {
    'geometry_msgs/msg.py': 'class Twist: pass',
    'rclpy/executors.py': 'class ExternalShutdownException(Exception): pass',
    'rclpy/qos.py': `QoSProfile = dict
class HistoryPolicy: KEEP_LAST = 1
class ReliabilityPolicy: BEST_EFFORT = 2`,
    'rclpy/__init__.py': `import time
from types import SimpleNamespace as S
def init(): pass
class create_node:
    def __init__(self, name): pass
    def create_subscription(self, kind, topic, callback, qos):
        assert (topic, qos["reliability"], qos["depth"]) == ("cmd_vel", 2, 1)
        self.callback = callback
def spin(node):
    while True:
        node.callback(S(linear=S(x=0.5), angular=S(z=0.2)))
        time.sleep(0.05)`,
  };
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(lab.file(path.split('/')[0]), { recursive: true });
    writeFileSync(lab.file(path), text);
  }
  const pipe = [process.execPath, lab.bin, 'pipe', '--arm', ...lab.flags].join(' ');
  lab.spawn(['bash', '-c', `exec ${pipe} < <(PYTHONPATH=${lab.folder} python3 examples/cmd_vel_to_pipe.py)`]);
  await comes('0.5 m/s on a curve of 0.4', () =>
    lab.devices.kmc.received.includes('a50000003fcdcccc3e', 0, 'hex'),
  );
  await works(() => expect(lab.moving).toEqual(['kmc']));
});
