/** Set by the build, from package.json. */
declare const ROVERDECK_VERSION: string | undefined;

export const VERSION = typeof ROVERDECK_VERSION === 'string' ? ROVERDECK_VERSION : 'unbuilt';
