/** Small things that this browser remembers. Storage may be full or forbidden, as in a frame; then it forgets. */
const VERSIONS = { theme: 1, layout: 1, hintSeen: 1, sessions: 1, lastDraft: 1 } as const;
type Preference = keyof typeof VERSIONS;

const keyOf = (name: Preference): string => `shaderscope.${name}.v${VERSIONS[name]}`;

export function recall<Value>(name: Preference): Value | undefined {
  try {
    return JSON.parse(localStorage.getItem(keyOf(name)) ?? 'null') ?? undefined;
  } catch {
    return undefined;
  }
}

/** Gives whether it was stored. */
export function remember(name: Preference, value: unknown): boolean {
  try {
    localStorage.setItem(keyOf(name), JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
