/**
 * Makes a zero, of the same sign, of whatever would be a denormal as an f32. GPUs do so to the operands and results of
 * f32 arithmetic. It compares squares against a literal to stay small enough that it is always inlined.
 */
export function flush(value: number): number {
  return value * value < (2 ** -126 - 2 ** -150) ** 2 ? value * 0 : value;
}
