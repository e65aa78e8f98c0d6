import type { Command } from './command.js';

export const completion: Command = {
  name: 'completion',
  operands: '',
  description: 'Print the completion script for bash or zsh.',
  examples: [
    ['dissect completion >> ~/.bashrc', 'Complete commands and options in every new shell.'],
  ],
  options: {},
  async run({ output }) {
    const { completionScript } = await import('./help.js');
    output.write(completionScript());
    return 0;
  },
};
