import { dataField, engineRules } from './builtins.js';
import { defineField, type FieldDef, type Rule } from './declarations.js';
import type { Dissector, OptionSpec } from './dissector.js';
import { DissectError } from './errors.js';
import { didYouMean } from './nearest.js';

type Declared<T> = readonly Readonly<Record<string, T>>[];

function flatten<T>(declared: Declared<T> | undefined): T[] {
  return (declared ?? []).flatMap((set) => Object.values(set));
}

/** The dissectors that a run knows, with everything that they declare. */
export class Registry {
  readonly dissectors = new Map<string, Dissector>();
  private readonly otherRules: Declared<Rule>;

  /** `otherRules` are those of the input formats and the gate. */
  constructor(dissectors: readonly Dissector[], otherRules: Declared<Rule> = []) {
    this.otherRules = [...engineRules, ...otherRules];
    for (const dissector of dissectors) {
      if (this.dissectors.has(dissector.name)) {
        throw new DissectError(`two dissectors are named "${dissector.name}". Rename one.`);
      }
      this.dissectors.set(dissector.name, dissector);
    }
  }

  dissector(name: string): Dissector {
    const wanted = name.toLowerCase();
    const found =
      this.dissectors.get(name) ??
      this.dissectors.get(wanted) ??
      [...this.dissectors.values()].find(({ title }) => title.toLowerCase() === wanted);
    if (found !== undefined) return found;
    const hint = didYouMean(name, this.dissectors.keys());
    throw new DissectError(`no dissector is named "${name}".${hint} "dissect list" shows them.`);
  }

  rules(): Map<string, Rule> {
    const declared = [...this.dissectors.values()].flatMap(({ rules }) => rules ?? []);
    return new Map(flatten([...this.otherRules, ...declared]).map((rule) => [rule.id, rule]));
  }

  rule(id: string): Rule {
    const rules = this.rules();
    const found = rules.get(id);
    if (found !== undefined) return found;
    const hint = didYouMean(id, rules.keys());
    throw new DissectError(`no rule is named "${id}".${hint} "dissect list rules" shows them.`);
  }

  /** Layers and declared fields, without those that depend on settings. */
  fields(): Map<string, FieldDef> {
    const fields = [...this.dissectors.values()].flatMap((dissector) => [
      defineField(dissector.name, dissector.title),
      ...flatten(dissector.fields),
    ]);
    return new Map([dataField, ...fields].map((field) => [field.name, field]));
  }

  aliases(): Map<string, readonly FieldDef[]> {
    return new Map([...this.dissectors.values()].flatMap((d) => Object.entries(d.aliases ?? {})));
  }

  /** Where dissectors share an option, the first one's declaration describes it. */
  options(): Map<string, OptionSpec> {
    const options = new Map<string, OptionSpec>();
    for (const dissector of this.dissectors.values()) {
      for (const [name, spec] of Object.entries(dissector.options ?? {})) {
        if (!options.has(name)) options.set(name, spec);
      }
    }
    return options;
  }
}
