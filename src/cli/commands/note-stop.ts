import * as z from 'zod';
import { UsageError } from '../../base/errors.js';
import { stopStep } from '../../recording/format/channels.js';
import { parseJson } from '../../recording/format/json.js';
import { appendGuardianStop } from '../../recording/write/append-stop.js';
import type { Invocation } from '../invocation.js';

const wallMs = z.number();
const step = stopStep.extend({ kind: z.enum(['estop', 'safe']), device: z.string(), wallMs });
const guardianStop = z.object({ wallMs, froze: z.boolean(), steps: z.array(step) });

export function run({ args: [file = '', json = ''] }: Invocation): number {
  const { data } = guardianStop.safeParse(parseJson(json));
  if (!data) throw new UsageError('note-stop is run by the guardian, and not by hand');
  appendGuardianStop(file, data);
  return 0;
}
