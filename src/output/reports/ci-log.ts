/** CI runners obey commands that they find in a job's log. Text from a sample must start none. */

/** `##[`, `##vso[` and `##teamcity[` count anywhere in a line. */
const BRACKETED = /#(?=#[a-z]*\[)/gi;
/** `::name::` counts at the start of a line. */
const COLONS = /^([^\S\n]*):(?=:[a-z].*::)/gim;

/** `hash` is how the report's own syntax can spell "#". */
export function withoutBracketCommands(text: string, hash: string): string {
  return text.replace(BRACKETED, hash);
}

export function safeForLog(text: string): string {
  return withoutBracketCommands(text, '\\x23').replace(COLONS, '$1\\x3a');
}

/** JSON that is as safe in a log as in a file. */
export function jsonForLog(json: string): string {
  return `${withoutBracketCommands(json, '\\u0023')}\n`;
}
