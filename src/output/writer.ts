/** Where a view or a report puts what it makes. */
export interface Writer {
  write(text: string): void;
  writeBytes(bytes: Uint8Array): void;
}
