/** Gives out WGSL identifiers that stay as close to the source's names as they can. */
import { OPERATIONS } from '../../ir/operations/table.ts';

const KEYWORDS = `alias break case const const_assert continue continuing default diagnostic discard else enable false fn
  for if let loop override requires return struct switch true var while`;

const RESERVED = `NULL Self abstract active alignas alignof as asm asm_fragment async attribute auto await become
  binding_array cast catch class co_await co_return co_yield coherent column_major common compile compile_fragment concept
  const_cast consteval constexpr constinit crate debugger decltype delete demote demote_to_helper do dynamic_cast enum
  explicit export extends extern external fallthrough filter final finally friend from fxgroup get goto groupshared highp
  impl implements import inline instanceof interface layout lowp macro macro_rules match mediump meta mod module move mut
  mutable namespace new nil noexcept noinline nointerpolation non_coherent noncoherent noperspective null nullptr of
  operator package packoffset partition pass patch pixelfragment precise precision premerge priv protected pub public
  readonly ref regardless register reinterpret_cast require resource restrict self set shared sizeof smooth snorm static
  static_assert static_cast std subroutine super target template this thread_local throw trait try type typedef typeid
  typename typeof union unless unorm unsafe unsized use using varying virtual volatile wgsl where with writeonly yield`;

/** WGSL would let these be shadowed, but the generated code needs them. */
const PREDECLARED = `array arrayLength atomic bitcast bool f16 f32 function i32 private ptr read read_write sampler
  sampler_comparison select storage storageBarrier u32 uniform workgroup workgroupBarrier workgroupUniformLoad write`;

const PREDECLARED_FAMILIES =
  /^(vec[234][fhiu]?$|dpd[xy]|texture[A-Z_]|(atomic|subgroup|quad)[A-Z]|(r|rg|rgba)\d+(float|uint|sint|unorm)$)/;

const FORBIDDEN: ReadonlySet<string> = new Set([
  ...`${KEYWORDS} ${RESERVED} ${PREDECLARED}`.split(/\s+/),
  ...Object.values(OPERATIONS).flatMap(({ wgsl }) => (wgsl && 'call' in wgsl ? [wgsl.call] : [])),
]);

/** Drivers add to a name, and have limits of their own; mangled C++ names would reach them. */
const LONGEST = 64;

function sanitize(wanted: string): string {
  const plain = wanted.replace(/[^A-Za-z0-9]+/g, '_').replace(/^_|_$/g, '');
  const name = (/^[A-Za-z]/.test(plain) ? plain : `v${plain}`).slice(0, LONGEST);
  return FORBIDDEN.has(name) || PREDECLARED_FAMILIES.test(name) ? `_${name}` : name;
}

/** The names of a module, a function or a struct. No name of a function's hides one of the module's, whichever came first. */
export class Namer {
  private readonly taken = new Set<string>();
  private readonly takenWithin = new Set<string>();
  private readonly counts = new Map<string, number>();

  constructor(private readonly outer?: Namer) {}

  fresh(wanted: string): string {
    const base = sanitize(wanted);
    let count = this.counts.get(base) ?? 0;
    let name: string;
    do {
      name = count ? `${base}_${count}` : base;
      count++;
    } while (this.taken.has(name) || this.takenWithin.has(name) || this.outer?.taken.has(name));
    this.counts.set(base, count);
    this.taken.add(name);
    this.outer?.takenWithin.add(name);
    return name;
  }
}
