/** What the API offers at a place in a script. */
import { type Declarations, type Member, splitOutside } from './declarations.ts';

export interface Names {
  readonly resources: readonly string[];
  readonly pipelines: readonly string[];
}

export interface Suggestion extends Pick<Member, 'name' | 'documentation'> {
  readonly kind: 'Method' | 'Property' | 'EnumMember';
  readonly signature?: string;
}

/** A name, then members and calls: `device.createFence(0).wait`. */
const CHAIN = String.raw`[\w$]+(?:\.[\w$]+|\([^()]*(?:\([^()]*\)[^()]*)*\))*`;
const TABLES = { resources: 'Resource', pipelines: 'PipelineState' } as const;
const DEEPEST_ASSIGNMENT = 4;

const isTable = (type: string | undefined): type is keyof typeof TABLES =>
  type !== undefined && Object.hasOwn(TABLES, type);

export class Analysis {
  constructor(
    private readonly api: Declarations,
    private readonly names: Names,
    private readonly script: string,
  ) {}

  /** From what is assigned to that name anywhere in the script, as a variable or as a field. */
  private typeOfVariable(name: string, depth: number): string | undefined {
    const assignments = new RegExp(String.raw`\b${name.replaceAll('$', '\\$')}\s*(?:\?\?=|=|:)\s*(${CHAIN})`, 'g');
    const assigned =
      depth < DEEPEST_ASSIGNMENT ? [...this.script.matchAll(assignments)].slice(0, DEEPEST_ASSIGNMENT) : [];
    return (
      assigned.map(([, chain]) => this.typeOf(chain, depth + 1)).find(Boolean) ??
      (this.names.resources.includes(name) ? TABLES.resources : undefined)
    );
  }

  private typeOf(chain: string, depth = 0): string | undefined {
    let type: string | undefined = 'Globals';
    for (const name of splitOutside(chain, '.').map((link) => link.split('(')[0])) {
      if (isTable(type)) type = TABLES[type];
      else if (type === 'Globals' && isTable(name)) type = name;
      else {
        const member: Member | undefined = this.api.membersOf(type ?? '').find((each) => each.name === name);
        type = member ? this.api.types.find((each) => each === member.type) : this.typeOfVariable(name, depth);
      }
    }
    return type;
  }

  /** The members that can follow `before`. Of a receiver whose type is not plain to see, those of lists and queues. */
  membersAfter(before: string): Member[] {
    if (!before.endsWith('.')) return this.api.membersOf('Globals');
    const chain = new RegExp(`(${CHAIN})\\.$`).exec(before.slice(before.lastIndexOf('\n') + 1))?.[1] ?? '';
    const type = this.typeOf(chain);
    if (isTable(type))
      return this.names[type].map((name) => ({ name, signature: `${name}: ${TABLES[type]}`, type: TABLES[type] }));
    if (type) return this.api.membersOf(type);
    const isVariable = /^[a-z][\w$]*$/.test(chain) && chain !== 'console';
    return isVariable ? this.api.membersOf(/queue/i.test(chain) ? 'CommandQueue' : 'CommandList') : [];
  }

  /** The innermost call of the API whose arguments are still open at the end of `before`. */
  callAround(before: string): { member: Member; argument: number; written: string } | undefined {
    for (let at = before.length - 1, depth = 0; at >= 0 && before[at] !== ';'; at--) {
      depth += Number(before[at] === ')') - Number(before[at] === '(');
      if (depth >= 0) continue;
      const name = /\w*$/.exec(before.slice(Math.max(at - 64, 0), at))?.[0] ?? '';
      const member = this.membersAfter(before.slice(0, at - name.length)).find((each) => each.name === name);
      const written = splitOutside(before.slice(at + 1), ',');
      return member && { member, argument: written.length - 1, written: written[written.length - 1] };
    }
    return undefined;
  }

  /** `before` is the script up to the word being typed. */
  suggestions(before: string): Suggestion[] {
    const call = this.callAround(before);
    const parameter = call?.member.parameters?.[call.argument]?.replace(/^\w+\??:/, '') ?? '';
    const whole = this.api.expanded(parameter);
    const listed = (text: string, pattern: RegExp, kind: Suggestion['kind']): Suggestion[] =>
      [...new Set([...text.matchAll(pattern)].map(([, name]) => name))].map((name) => ({ name, kind }));
    if (/['"]$/.test(before)) {
      const field = /(\w+):\s*\[?['"]$/.exec(call?.written ?? '')?.[1];
      const types = field
        ? [...whole.matchAll(new RegExp(String.raw`\b${field}\??:([^;}]*)`, 'g'))].map(([, type]) =>
            this.api.expanded(type),
          )
        : [whole];
      return listed(types.join(), /'(\w+)'/g, 'EnumMember');
    }
    if (call && /^\s*\[?\s*\{/.test(call.written) && /[{,]\s*$/.test(call.written))
      return listed(whole, /(\w+)\??:/g, 'Property');
    return this.membersAfter(before).map((member) => ({ ...member, kind: member.parameters ? 'Method' : 'Property' }));
  }
}
