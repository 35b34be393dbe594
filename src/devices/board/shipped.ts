/** The profiles that come with roverdeck, as the text of their files. */
import arduinoBridge from './profiles/arduino-bridge.toml?raw';
import hoverboard from './profiles/hoverboard.toml?raw';
import roboclaw from './profiles/roboclaw.toml?raw';
import roboteq from './profiles/roboteq.toml?raw';
import sabertooth from './profiles/sabertooth.toml?raw';
import vesc from './profiles/vesc.toml?raw';
import waveshare from './profiles/waveshare.toml?raw';

export const SHIPPED: ReadonlyMap<string, string> = new Map(
  Object.entries({
    'arduino-bridge': arduinoBridge,
    waveshare,
    roboteq,
    sabertooth,
    roboclaw,
    vesc,
    hoverboard,
  }),
);
