import { Box } from 'ink';
import { memo, type ReactNode } from 'react';
import type { ProgramView, Snapshot } from '../../src/client/protocol/snapshot.js';
import { useView } from '../hooks.js';
import { Label } from '../kit/label.js';
import { identify } from '../panels/index.js';

const MAX_NAME_WIDTH = 20;

function askedText({ asked, rateHz, onlyScans }: ProgramView, snapshot: Snapshot): string {
  if (onlyScans) return 'sends scans';
  // A replay does not know.
  if (!asked) return rateHz === undefined ? '' : 'has asked for nothing';
  // It may have named a device that is not there.
  const known = snapshot.devices.some(({ id }) => id === asked.device);
  const what = `${known ? identify(snapshot, asked.device).title : asked.device}: ${asked.text}`;
  return asked.ageS < 2 ? `asks ${what}` : `${asked.ageS} s ago asked ${what}`;
}

const urgency = ({ allowed, refused }: ProgramView): number => (allowed ? 2 : refused ? 1 : 0);

/** A row for each attached program: whether it may move things, its rate, and what it last asked for. */
export const Programs = memo(function Programs({ height }: { readonly height: number }): ReactNode {
  const programs = useView(({ snapshot }) =>
    [...(snapshot.programs ?? [])]
      .sort((a, b) => urgency(b) - urgency(a))
      .map((program) => ({
        name: program.name,
        allowed: program.allowed,
        role: program.allowed ? 'in command' : program.onlyScans ? 'sensor' : 'waiting',
        rateHz: program.rateHz,
        asked: askedText(program, snapshot),
        refusals: program.refused?.count,
      })),
  );
  const shown = programs.slice(0, height);
  const nameWidth = Math.min(MAX_NAME_WIDTH, Math.max(0, ...shown.map(({ name }) => name.length)));
  return shown.map(({ name, allowed, role, rateHz, asked, refusals }, row) => (
    <Box key={row} height={1} paddingX={1} columnGap={2} overflowX="hidden">
      <Box width={nameWidth} flexShrink={0}>
        <Label tone="strong">{name}</Label>
      </Box>
      <Label>
        <Label tone={allowed ? 'moving' : 'plain'}>{role.padEnd('in command'.length)}</Label>
        {rateHz !== undefined && ` ${String(rateHz).padStart(3)} Hz`}
      </Label>
      <Box flexGrow={1} flexBasis={0}>
        <Label>{asked}</Label>
      </Box>
      {refusals !== undefined && (
        <Box flexShrink={0}>
          <Label tone="warning">{refusals} refused</Label>
        </Box>
      )}
      {row === height - 1 && programs.length > height && (
        <Box flexShrink={0}>
          <Label>+{programs.length - height} more</Label>
        </Box>
      )}
    </Box>
  ));
});
