/** What `read` returns, or undefined if it fails, so that one bad file need not hide the others. */
export function unlessUnreadable<T>(read: () => T, onUnreadable?: (error: unknown) => void): T | undefined {
  try {
    return read();
  } catch (error) {
    onUnreadable?.(error);
    return undefined;
  }
}
