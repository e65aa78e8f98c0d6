/** Wrong usage, or input or output that failed. The message is one line: cause, place, way out. */
export class DissectError extends Error {
  override readonly name = 'DissectError';
}

/** Goes by name, because a plugin may bring its own copy of this package. */
export function isDissectError(error: unknown): error is DissectError {
  return error instanceof Error && error.name === 'DissectError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Writing failed. No input is to blame, and no further one is worth reading. */
export class OutputError extends DissectError {}
