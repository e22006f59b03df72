/** A failure that halfstep can explain. The message is whole without a stack trace; `code` is stable. */
export class HalfstepError extends Error {
  override readonly name: string = 'HalfstepError';
  readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** Bad input or usage: trying again unchanged cannot help. The command line exits with 2. */
export class InputError extends HalfstepError {
  override readonly name: string = 'InputError';
}

/** A file of a newer format, or one that may not be read, is not damaged, and must not be written over. */
export function isDamage(error: unknown): boolean {
  return error instanceof HalfstepError && error.code === 'DAMAGED';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Rewords a system error met while doing `action` ("write the model to m"); other errors pass through. */
export function explainFileError(error: unknown, action: string): unknown {
  const cannot = (reason: string): string => `Cannot ${action}: ${reason}`;
  const options = { cause: error };
  switch ((error as NodeJS.ErrnoException | undefined)?.code) {
    case 'ENOSPC':
    case 'EDQUOT':
    case 'EFBIG':
      return new HalfstepError(
        'DISK_FULL',
        cannot('the disk is full or a size limit was reached. Free some space or choose another place.'),
        options,
      );
    case 'EACCES':
    case 'EPERM':
    case 'EROFS':
      return new InputError(
        'NO_ACCESS',
        cannot('permission denied. Check the rights on that path.'),
        options,
      );
    case 'ENOENT':
      return new InputError('NOT_FOUND', cannot('no such file or folder. Check the path.'), options);
    case 'ENOTDIR':
    case 'EEXIST':
      return new InputError('BAD_PATH', cannot('a file stands where a folder is needed.'), options);
    case 'EISDIR':
      return new InputError('BAD_PATH', cannot('a folder stands where a file is needed.'), options);
    default:
      return error;
  }
}
