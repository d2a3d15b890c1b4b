// Held at 1.5.1, which ships no types: 1.6 needs a newer Node-API than Node 20 has, and crashes as it loads.
declare module 'fs-native-extensions' {
  /** Takes an exclusive lock on the whole file if nobody holds one. It lasts until the descriptor is closed. */
  export function tryLock(descriptor: number): boolean;
}
