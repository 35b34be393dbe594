import { startSpares } from './processes/children.js';

// Before anything heavy is loaded, so that the children load at the same time.
startSpares(process.argv.slice(2));
await import('./dispatch.js');
