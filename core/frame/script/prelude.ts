/**
 * The script's side of the API, run in QuickJS before the script. It knows no method by name, apart from those of
 * mapped memory: objects are numbers, and the host says what members each class has. `host` is its only way out.
 */
export const PRELUDE = `(host) => {
  const { stringify, parse } = JSON;
  const objects = new Map();
  const prototypes = new Map();
  const callbacks = new Map();
  const mapped = new Map();
  const state = {};
  const PROBED = new Set(['then', 'toJSON', 'constructor', 'length']);

  const revive = (_, value) => (value?.$object ? objectFor(value) : value);

  function send(request, slot) {
    const buffers = [];
    const text = stringify(request, (key, value) => {
      if (typeof value === 'bigint') return Number(value);
      if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
      if (typeof value === 'function') return callbacks.set(slot + key, value) && { $callback: slot + key };
      const isView = ArrayBuffer.isView(value);
      if (!isView && !(value instanceof ArrayBuffer)) return value;
      const buffer = isView ? value.buffer.slice(value.byteOffset, value.byteOffset + value.byteLength) : value;
      return { $binary: buffers.push(buffer) - 1, type: value[Symbol.toStringTag] };
    });
    const reply = host(text, new Error().stack, ...buffers);
    if (typeof reply !== 'string') return reply;
    const { value, error, calls } = parse(reply, revive);
    if (error) throw new TypeError(error);
    for (const [key, args] of calls) callbacks.get(key)(...args);
    return value;
  }

  function call(object, name, args) {
    if (name === 'executeCommandLists' || name === 'unmap') {
      for (const [id, buffer] of mapped) send({ object: id, name: 'writeMapped', args: [buffer] });
    }
    if (name === 'unmap' || name === 'release') mapped.delete(object);
    const value = send({ object, name, args }, name);
    if (!(value instanceof ArrayBuffer)) return value;
    if (name === 'map') mapped.set(object, value);
    const View = args.find((arg) => typeof arg === 'function');
    return View ? new View(value) : value;
  }

  function prototypeFor(className) {
    const members = new Map();
    const get = (base, key, receiver) => {
      if (typeof key !== 'string' || key in base || PROBED.has(key)) return base[key];
      if (!members.has(key)) members.set(key, send({ className, member: key }));
      const { name, isProperty } = members.get(key);
      const { $object } = receiver.toJSON();
      return isProperty ? call($object, name, []) : (...args) => call($object, name, args);
    };
    return new Proxy({ toString: () => '[' + className + ']' }, { get });
  }

  function objectFor({ $object, className }) {
    const known = objects.get($object)?.deref();
    if (known) return known;
    if (!prototypes.has(className)) prototypes.set(className, prototypeFor(className));
    const made = Object.create(prototypes.get(className), { toJSON: { value: () => ({ $object }) } });
    objects.set($object, new WeakRef(made));
    return made;
  }

  const byName = (table) => {
    const names = () => send({ table });
    const get = (_, key) => (typeof key === 'string' && key !== 'toJSON' ? send({ table, key }) : undefined);
    const has = (_, key) => names().includes(key);
    const describe = (_, key) => (has(_, key) ? { value: get(_, key), enumerable: true, configurable: true } : undefined);
    return new Proxy({}, { get, has, ownKeys: names, getOwnPropertyDescriptor: describe });
  };

  const show = (value) => {
    if (typeof value !== 'object' || value === null || value instanceof Error || value.toJSON) return String(value);
    const plain = (_, part) => (typeof part === 'bigint' ? String(part) : ArrayBuffer.isView(part) ? [...part] : part);
    return stringify(value, plain);
  };
  const log = (...values) => void send({ log: values.map(show).join(' ') });

  Object.assign(globalThis, { resources: byName('resources'), pipelines: byName('pipelines') });
  globalThis.console = { log, info: log, debug: log, warn: log, error: log };

  return (script) => {
    const { globals, frame } = send({ begin: true });
    const [width, height] = frame.size;
    const [x, y, down] = frame.mouse;
    Object.assign(frame.size, { width, height });
    Object.assign(frame.mouse, { x, y, down: down > 0 });
    Object.assign(globalThis, globals, { frame: { ...frame, width, height, state } });
    script();
    const dropped = [...objects].filter(([, object]) => !object.deref()).map(([id]) => id);
    for (const id of dropped) objects.delete(id), mapped.delete(id);
    send({ dropped });
  };
}`;
