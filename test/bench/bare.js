// The other two baselines. `keys` copies each key to the port; a number streams frames with setInterval.
import { SerialPort } from 'serialport';

const [path, mode] = process.argv.slice(2);
const port = new SerialPort({ path, baudRate: 115200 }, () => console.log('ready'));

if (mode === 'keys') process.stdin.setRawMode(true).on('data', (key) => port.write(key));
else setInterval(() => port.write(Buffer.from('a50000000000000000', 'hex')), 1000 / Number(mode));
