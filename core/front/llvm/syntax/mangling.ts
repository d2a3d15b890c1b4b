/** The plain name within one that DXC mangled, such as `\01?RayGen@@YAXXZ`. */
export function demangled(name: string): string {
  return /^.?\?([^@]+)@/s.exec(name)?.[1] ?? name;
}
