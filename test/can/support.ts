import { reading } from '../support/dissect.js';

export const readLog = reading();

export function lines(...texts) {
  return `${texts.join('\n')}\n`;
}

/** A candump log from `[seconds after the start, frame]` pairs. */
export function timedLog(frames) {
  return lines(...frames.map(([time, frame]) => `(${(1.7e9 + time).toFixed(6)}) can0 ${frame}`));
}
