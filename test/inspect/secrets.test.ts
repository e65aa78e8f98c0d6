import { expect, test } from 'vitest';
import { cli, sample } from '../support/cli.js';

const CARD = '5555555555554444';

test('a pasted message with a card number is inspected only with --reveal', () => {
  const stdin = sample('bcd/ascii.hex');
  const masked = cli(['inspect'], { stdin });
  expect(masked.stdout + masked.stderr).not.toContain(CARD);
  expect(masked.stderr).toContain('--reveal');
  expect(cli(['inspect', '--reveal'], { stdin }).stdout).toContain(CARD);
});
