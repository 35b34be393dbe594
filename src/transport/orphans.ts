import { readFileSync } from 'node:fs';

/**
 * Whether the kernel is still sending to this port on a connection that no process holds any more.
 * It goes on with a killed process's data, and after an outage its next try can be most of a minute away.
 */
export function hasOrphanTo(port: number, tables = ['/proc/net/tcp', '/proc/net/tcp6']): boolean {
  return tables.flatMap(rowsOf).some(([, , remote = '', , queues = '', , , , , inode]) => {
    return inode === '0' && parseInt(remote.split(':')[1] ?? '', 16) === port && parseInt(queues, 16) > 0;
  });
}

function rowsOf(table: string): string[][] {
  try {
    return readFileSync(table, 'latin1')
      .split('\n')
      .map((row) => row.trim().split(/ +/));
  } catch {
    return [];
  }
}
