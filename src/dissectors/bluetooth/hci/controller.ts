/** What is remembered of each controller, so that an answer can point to its command. */
import { defineState, type Cursor, type Finding, type Rule } from '../../../plugin-api.js';
import { remember } from '../remember.js';
import { rules } from './rules.js';

/** What the Linux monitor's header says in place of an H4 type byte. */
export class Monitored {
  constructor(
    readonly adapter: number,
    readonly type: number,
  ) {}
}

export interface SentCommand {
  readonly record: number;
  /** The first rule that it broke. */
  fault: Rule | undefined;
}

export class Controller {
  /** The last command of each opcode that has no answer yet. */
  readonly unanswered = new Map<number, SentCommand>();
  /** The properties of each advertising set. */
  readonly sets = new Map<number, number>();
  /** For each sender, the record that was taken for the rest of data whose start is missing. */
  readonly doubted = new Map<string, number>();
  /** The command being read. */
  current: SentCommand | undefined = undefined;
  /** The last record whose header gave a wrong length. */
  misframed = 0;

  constructor(readonly name: string | number) {}
}

const MOST_CONTROLLERS = 64;
const MOST_UNANSWERED = 256;

const controllers = defineState(() => new Map<string | number, Controller>());

export function controllerOf(c: Cursor): Controller {
  const all = c.state(controllers);
  const name = c.context instanceof Monitored ? c.context.adapter : (c.record.channel ?? '');
  return all.get(name) ?? remember(all, name, new Controller(name), MOST_CONTROLLERS);
}

export function noteCommand(c: Cursor, opcode: number): void {
  const controller = controllerOf(c);
  const sent = { record: c.index, fault: undefined };
  controller.current = remember(controller.unanswered, opcode, sent, MOST_UNANSWERED);
}

export function noteMisframed(c: Cursor): void {
  controllerOf(c).misframed = c.index;
}

/** Reports a fault, which a failed status can then point to if it is in a command. */
export function blame(c: Cursor, rule: Rule, finding: Finding): void {
  const controller = controllerOf(c);
  // Once the header is wrong, so is any count of the parameters: that is the same fault.
  if (rule === rules.param_length && controller.misframed === c.index) return;
  c.fail(rule, finding);
  const { current } = controller;
  if (current?.record === c.index && finding.severity === undefined) current.fault ??= rule;
}
