// The floor under the latency: Node copying each key to a serial port.
import { SerialPort } from 'serialport';

const port = new SerialPort({ path: process.argv[2], baudRate: 115200 }, () => console.log('ready'));
process.stdin.setRawMode(true).on('data', (key) => port.write(key));
