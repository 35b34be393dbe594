/** The file behind `roverdeck settings`: TOML, one setting a line. */
import { messageOf, UsageError } from '../../base/errors.js';
import { checkSetting, SETTING_NAMES, settingName, SETTINGS } from './board-settings.js';
import type { SettingName } from './types.js';

export type BoardValues = Map<SettingName, number>;

/** A value that could not be applied again, such as a blank board's, is kept as a comment. */
export function formatSettingsFile(values: BoardValues): string {
  const lines = [...values].map(([name, value]) => {
    const { min, max, unit } = SETTINGS[name];
    const valid = value >= min && value <= max;
    return `${`${valid ? '' : '# '}${name} = ${value}`.padEnd(30)}# ${min} to ${max} ${unit}${valid ? '' : '; out of range on the board'}`;
  });
  return [
    '# Multivator settings. Apply with: roverdeck settings apply FILE',
    'version = 1',
    ...lines,
    '',
  ].join('\n');
}

/** Checks the whole of a parsed file, whose keys are in lower case. */
export function readSettingsFile(
  { version = 1, ...table }: Record<string, unknown>,
  file: string,
): BoardValues {
  try {
    if (version !== 1)
      throw new Error('version must be 1, without quotes; a higher one needs a newer roverdeck');
    const values: BoardValues = new Map();
    for (const [key, value] of Object.entries(table)) {
      const name = SETTING_NAMES.find((known) => known.toLowerCase() === key) ?? settingName(key);
      if (typeof value !== 'number')
        throw new Error(`${name} must be a number without quotes, got ${JSON.stringify(value)}`);
      values.set(name, checkSetting(name, value));
    }
    if (values.size === 0) throw new Error('it holds no settings; make one with "roverdeck settings save"');
    return values;
  } catch (error) {
    throw new UsageError(`${file}: ${messageOf(error)} (nothing was changed)`);
  }
}
