/**
 * What the debugger sees. Front ends say it outright with `step` instructions instead of leaving it to be guessed from
 * stores, so that every other pass may move, split and remove code without a thought for debugging.
 */
import type { SourceRange } from './source.ts';
import type { Type } from './types.ts';

/** A function, or a block within one. Each inlined copy of a function has scopes and variables of its own. */
export interface DebugScope {
  /** The function's name, in its blocks too. */
  readonly name: string;
  /** The enclosing block; a function has none. */
  readonly parent?: DebugScope;
  /** On a function that was inlined: the call that it replaced. */
  readonly inlinedAt?: { readonly scope: DebugScope; readonly range: SourceRange };
}

export interface DebugVariable {
  readonly name: string;
  /** The shape shown to the user, which need not be how it is stored: a bit field is a member of its own here. */
  readonly type: Type;
  /** The type as the source language spells it. */
  readonly typeName: string;
  /** `register` is a value of a listing, such as `%12`; `result` is what a function returns, named `return`. */
  readonly role: 'local' | 'parameter' | 'global' | 'register' | 'result';
  /** Globals have none. */
  readonly scope?: DebugScope;
  readonly range: SourceRange;
}

/** Why part of a variable has no value. */
export type Absence = 'unset' | 'undef' | 'poison' | 'optimizedOut';

/**
 * A change to a run of a variable's scalars, counted depth first as by `scalarCount`. The run starts at `offset` plus
 * the u32 `index`, if there is one. A written scalar whose type differs from the variable's is reinterpreted if the two
 * have as many bits, and converted otherwise. `Operand` is a value when building, and a position among the step's
 * operands once built.
 */
export type StepWrite<Operand = number> = {
  readonly variable: DebugVariable;
  readonly offset: number;
  readonly index?: Operand;
} & ({ readonly value: Operand } | { readonly absent: Absence; readonly count: number });

/**
 * One stop in the debugger, placed after the code whose effect it shows.
 *
 * Source languages take one step for each statement, declarator, condition and loop increment, and one just before each
 * call of a user's function; listings take one for each instruction. A function that the user wrote begins with an
 * `enter` step that writes its parameters, and its `return` statements write a `result` variable.
 */
export interface Step<Operand = number> {
  readonly kind: 'enter' | 'statement';
  readonly scope: DebugScope;
  readonly writes: readonly StepWrite<Operand>[];
}
