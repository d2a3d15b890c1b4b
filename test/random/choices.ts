/** Seeded choices: the same seed gives the same programs everywhere. */
export class Choices {
  constructor(private state: number) {}

  word(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    const mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    const again = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return (again ^ (again >>> 15)) >>> 0;
  }

  /** Both ends included. */
  between(least: number, most: number): number {
    return least + (this.word() % (most - least + 1));
  }

  oneIn(chances: number): boolean {
    return this.word() % chances === 0;
  }

  /** Falsy options are left out, so that a list can hold `condition && option`. */
  pick<T>(options: readonly (T | false | undefined)[]): T {
    const open = options.filter(Boolean) as T[];
    return open[this.word() % open.length];
  }
}

export function times<T>(length: number, make: (index: number) => T): T[] {
  return Array.from({ length }, (_, index) => make(index));
}
