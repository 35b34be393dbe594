import { Text } from 'ink';
import type { ReactNode } from 'react';
import { titleOf } from '../../src/devices/index.js';
import type { View } from '../../src/console/view/view.js';
import { Line } from '../widgets/line.js';

const STATES = {
  disarmed: { word: 'DISARMED', backgroundColor: 'white', color: 'black' },
  armed: { word: 'ARMED', backgroundColor: 'green', color: 'black' },
  estop: { word: 'E-STOP', backgroundColor: 'red', color: 'whiteBright' },
};

/** The top line. When it is too narrow, what matters least goes first. */
export function Banner({ view }: { readonly view: View }): ReactNode {
  const { snapshot, outage, timeline, observing, input, columns } = view;
  const { word, ...colours } = outage ? { ...STATES.estop, word: outage.label } : STATES[snapshot.mode];
  const simulated = snapshot.devices.filter((device) => device.simulated).length;
  const { active, warning } = snapshot.recording;
  const driven = snapshot.driven ? titleOf(snapshot.driven) : '';
  const parts = [
    { rank: 4, text: driven && `${observing ? 'observing' : 'driving'} ${driven}`, short: driven },
    {
      rank: 3,
      text: driven && `limit ${snapshot.limitPercent}%`,
      short: driven && `${snapshot.limitPercent}%`,
    },
    {
      rank: 5,
      text: simulated === 0 ? '' : simulated === snapshot.devices.length ? 'SIMULATED' : 'PART SIMULATED',
      color: 'magenta',
    },
    { rank: 2, text: input },
    {
      rank: 1,
      text: timeline || outage ? '' : warning ? 'REC!' : active ? 'REC' : '',
      color: warning ? 'yellow' : 'red',
    },
  ].filter(({ text }) => text !== '');

  const excess = (): number =>
    parts.reduce((sum, { text }) => sum + 2 + text.length, word.length + (timeline ? 9 : 1)) - columns;
  for (const part of parts) if (excess() > 0) part.text = part.short ?? part.text;
  for (const part of parts.toSorted((a, b) => a.rank - b.rank))
    if (excess() > 0) parts.splice(parts.indexOf(part), 1);

  return (
    <Line>
      {timeline && (
        <Text bold backgroundColor="blue" color="whiteBright">
          {' REPLAY '}
        </Text>
      )}
      <Text bold {...colours}>{` ${word} `}</Text>
      {parts.map(({ rank, text, color }, index) => (
        <Text key={rank} color={color}>{`${index === 0 ? ' ' : '  '}${text}`}</Text>
      ))}
    </Line>
  );
}
