interface ColorInputProps {
  readonly label: string;
  /** Red, green and blue, from 0 to 1. */
  readonly value: readonly number[];
  onChange(value: number[]): void;
}

const toByte = (channel: number): string =>
  Math.round(Math.min(Math.max(channel || 0, 0), 1) * 255)
    .toString(16)
    .padStart(2, '0');

/** Three decimals tell every byte apart, and read better than seven. */
const fromByte = (digits: string): number => Number((Number.parseInt(digits, 16) / 255).toFixed(3));

export function ColorInput({ label, value, onChange }: ColorInputProps) {
  return (
    <input
      type="color"
      className="input color"
      aria-label={label}
      title={label}
      value={`#${value.slice(0, 3).map(toByte).join('')}`}
      onChange={({ target }) => onChange((target.value.match(/\w\w/g) ?? []).map(fromByte))}
    />
  );
}
