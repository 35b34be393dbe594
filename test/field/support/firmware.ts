/** An Arduino sketch, compiled for an ATmega328P and run by simavr, in the place of a simulator. */
import { execFileSync, spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';

const ARDUINO = '/usr/share/arduino/hardware/arduino/avr';
const CORE = [
  'wiring.c',
  'wiring_digital.c',
  'wiring_analog.c',
  'hooks.c',
  'main.cpp',
  'abi.cpp',
  'Print.cpp',
  'HardwareSerial.cpp',
  'HardwareSerial0.cpp',
];
/** As a 3.3 V Pro Mini. At 16 MHz simavr would need most of a core. */
const CLOCK_HZ = 8_000_000;

/** Builds the sketch and its host into `folder`. */
export function compile(sketch, folder) {
  const [elf, host] = [join(folder, 'sketch.elf'), join(folder, 'avr-host')];
  const source = join(folder, 'sketch.cpp');
  writeFileSync(source, `#include <Arduino.h>\n#include "${resolve(sketch)}"\n`);
  execFileSync(
    'avr-gcc',
    [
      ...['-mmcu=atmega328p', `-DF_CPU=${CLOCK_HZ}L`, '-DARDUINO=10807', '-Os', '-w', '-std=gnu++11'],
      ...['-ffunction-sections', '-fdata-sections', '-Wl,--gc-sections', '-o', elf],
      ...[`-I${ARDUINO}/cores/arduino`, `-I${ARDUINO}/variants/standard`],
      ...CORE.map((name) => `${ARDUINO}/cores/arduino/${name}`),
      source,
    ],
    { stdio: 'pipe' },
  );
  execFileSync('gcc', [
    '-O2',
    '-I/usr/include/simavr',
    '-o',
    host,
    'test/field/support/avr-host.c',
    '-lsimavr',
  ]);
  return { elf, host };
}

export class Firmware {
  /** The level of each Arduino pin, from 0 to 255. */
  pins = Array(14).fill(0);
  #peer;

  /** It counts as moving while any of `movingPins` is driven. */
  constructor({ elf, host }, movingPins) {
    this.movingPins = movingPins;
    this.child = spawn(host, [elf, String(CLOCK_HZ)], { stdio: ['pipe', 'pipe', 'ignore', 'pipe'] });
    this.child.stdin.on('error', () => {});
    this.child.stdout.on('data', (bytes) => this.#peer?.write(bytes));
    createInterface({ input: this.child.stdio[3] }).on('line', (line) => {
      this.pins = [0, 0, ...line.split(' ').map(Number)];
    });
  }

  get moving() {
    return this.movingPins.some((pin) => this.pins[pin] > 0);
  }

  /** Bytes that reach its serial port. */
  hear(bytes) {
    this.child.stdin.write(bytes);
  }

  accept(peer) {
    this.#peer = peer;
    return { data: (bytes) => this.hear(bytes) };
  }

  tick() {}

  close() {
    this.child.kill('SIGKILL');
  }
}
