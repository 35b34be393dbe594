import { Text } from 'ink';
import type { ReactNode } from 'react';
import type { Ui } from '../../src/devices/multivator/controls.js';
import { CORN_BETWEEN_ROWS, LANES, line, plantBit, PLANTS } from '../../src/devices/multivator/protocol.js';
import type { Telemetry } from '../../src/devices/multivator/schema.js';
import { Line } from '../widgets/line.js';
import type { BodyProps } from './panel.js';

/** Which plants are in which lane, and the command that says so. */
export function ProcessPad({ ui }: BodyProps<Telemetry, Ui>): ReactNode {
  return (
    <>
      <Line dimColor>{'          till spray till spray till'}</Line>
      <Line dimColor>{'           0   left   1   right  2'}</Line>
      {PLANTS.map((name, plant) => (
        <Line key={name}>
          {name.padEnd(10)}
          {LANES.map((_, lane) => {
            const bit = plantBit(lane, plant);
            const here = lane === ui.lane && plant === ui.plant;
            const sign = bit & CORN_BETWEEN_ROWS ? '·' : ui.digits & bit ? '●' : '○';
            return (
              <Text
                key={lane}
                bold={here}
              >{`${here ? `[${sign}]` : ` ${sign} `}${['  ', '   ', '  ', '   ', ''][lane]}`}</Text>
            );
          })}
        </Line>
      ))}
      <Line> </Line>
      <Line>
        Will send: <Text bold>{line.process(ui.digits)}</Text>
      </Line>
    </>
  );
}
