import { isatty } from 'node:tty';
import { preloadController } from './processes/children.js';

// With no subcommand this is the console, which opens sooner if its controller loads at the same time.
const [first = '-'] = process.argv.slice(2);
if (first.startsWith('-') && isatty(0) && isatty(1)) preloadController();
await import('./dispatch.js');
