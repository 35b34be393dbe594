/** Light stand-ins for controllers. Each speaks the socket's protocol and sends a real state, but has no devices. */
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';

const MODES = { arm: 'armed', clear: 'disarmed', disarm: 'disarmed', estop: 'estop' };

/** `sample` is a client of a real controller with a KMC and a program. A console may kill `pid`. */
export async function standIn(path, robot, sample, pid) {
  const snapshot = { ...structuredClone(sample.snapshot), robot };
  const [kmc, program] = [snapshot.devices[0], snapshot.programs[0]];
  const self = { socket: path, moving: () => program.allowed, stoppedAtMs: undefined };
  const server = createServer((socket) => {
    const send = (message) => socket.write(`${JSON.stringify(message)}\n`);
    function publish() {
      kmc.driving = program.allowed;
      kmc.telemetry.speedMps = program.allowed ? 0.6 + 0.3 * Math.sin(performance.now() / 1000) : 0;
      if (self.holder && socket.writableLength === 0)
        send({ type: 'state', atMs: performance.now(), snapshot });
    }
    const timer = setInterval(publish, 100);
    socket.on('close', () => clearInterval(timer));
    self.flood = () => {
      const lines = '{"type":"log"}\n'.repeat(4000);
      const pour = () => socket.write(lines, (error) => error || setImmediate(pour));
      pour();
    };
    createInterface(socket)
      .on('error', () => {})
      .on('line', (line) => {
        const { type, id, name, sentMs } = JSON.parse(line);
        if (type === 'estop') self.stoppedAtMs ??= performance.now();
        if (type === 'hello') send({ ...sample.welcome, pid, client: 1 });
        self.holder ??= name;
        if (type === 'ping') send({ type: 'pong', atMs: performance.now(), sentMs });
        if (type === 'take') snapshot.holder = { client: 1, name: self.holder };
        if (type in MODES || type === 'allow') program.allowed = type === 'allow';
        snapshot.mode = MODES[type] ?? snapshot.mode;
        if (id !== undefined) send({ type: 'reply', id, ok: true, text: '' });
      });
  });
  await once(server.listen(path), 'listening');
  return Object.assign(self, { close: () => server.close() });
}
