// Loaded into each process: on SIGUSR2 it collects garbage and writes down the heap's size.
process.getBuiltinModule('v8').setFlagsFromString('--expose-gc');
const collect = process.getBuiltinModule('vm').runInNewContext('gc');

process.on('SIGUSR2', () => {
  collect();
  collect();
  process
    .getBuiltinModule('fs')
    .writeFileSync(`${process.env.HOME}/heap-${process.pid}`, `${process.memoryUsage().heapUsed}\n`);
});
