export type WarningHandler = (message: string) => void;

/** Tells the user of something that did not stop the work: clipping, a reset, a short file. */
export function warn(message: string): void {
  console.warn(`wavegraph: ${message}`);
}
