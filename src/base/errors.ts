/** A mistake in a flag, a file or a command: the user can fix it. Exit code 2. */
export class UsageError extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

const FILE_CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder; check the path',
  ENOTDIR: 'part of the path is not a folder; check the path',
  EISDIR: 'it is a folder; name a file',
  EACCES: 'permission denied; check its owner and mode',
  EEXIST: 'it already exists and is never overwritten; choose another name',
  ENOSPC: 'the disk is full; free some space',
  EROFS: 'the file system is read-only; choose another place',
  EFBIG: 'the file is larger than this disk or ulimit allows; choose another place',
};

/** A file system error in the operator's words. */
export function fileCause(error: unknown): string {
  const { code = '', syscall } = (error ?? {}) as NodeJS.ErrnoException;
  // Node's recursive mkdir reports a read-only file system as ENOENT, and so does /proc.
  if (code === 'ENOENT' && syscall === 'mkdir')
    return 'no folder can be made there: it is read-only, or behind a broken link; choose another place';
  return FILE_CAUSES[code] ?? messageOf(error);
}

export function fileProblem(path: string, error: unknown): string {
  return `${path}: ${fileCause(error)}`;
}
