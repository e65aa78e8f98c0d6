import { expect, test } from 'vitest';
import { ROOT } from '../support/cli.js';
import { loadFuzzer } from './targets.js';

const CASES = 4000;

test('a slice of "npm run fuzz": no crash, every byte covered, and check agrees', async () => {
  const run = await loadFuzzer(ROOT);
  const first = (Number(process.env.SEED ?? 1) - 1) * CASES;
  const reached = new Set();
  for (let number = first; number < first + CASES; number++) reached.add(await run(number));
  expect(reached.size).toBe(8);
});
