/** ROS names: one that starts with a slash stands as it is, and any other is under the namespace. */

export const TOPIC_NAME = /^\/?[A-Za-z_]\w*(\/[A-Za-z_]\w*)*$/;

type Names = Record<
  'namespace' | `${'cmd_vel' | 'estop' | 'odometry' | 'battery' | 'diagnostics'}_topic`,
  string
>;
export type Topics = Record<'cmdVel' | 'estop' | 'odometry' | 'battery' | 'diagnostics', string>;

/** An empty name stands for no topic. A ledger record from an earlier release has no namespace. */
export function resolve(name: string, namespace = ''): string {
  if (name === '' || name.startsWith('/')) return name;
  return ['', ...namespace.split('/').filter(Boolean), name].join('/');
}

export function topicsOf(settings: Names): Topics {
  const full = (name: string): string => resolve(name, settings.namespace);
  return {
    cmdVel: full(settings.cmd_vel_topic),
    estop: full(settings.estop_topic),
    odometry: full(settings.odometry_topic),
    battery: full(settings.battery_topic),
    diagnostics: full(settings.diagnostics_topic),
  };
}
