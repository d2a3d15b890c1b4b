import { type EngineBuffer, EngineFault, type EngineTexture, type Memory } from '../../engine.ts';
import { type TextureDescription, textureBytes } from '../../state.ts';

interface Stored {
  bytes: Uint8Array;
}

export function bytesOf(memory: Memory): Uint8Array {
  return (memory as Memory & Stored).bytes;
}

/** Makes buffers and textures, and keeps their total size within a limit. */
export class Allocator {
  private used = 0;

  constructor(private readonly maxBytes: number) {}

  createBuffer(size: number): EngineBuffer & Stored {
    return { kind: 'buffer', size, bytes: this.allocate(size) };
  }

  createTexture(description: TextureDescription): EngineTexture & Stored {
    return { kind: 'texture', description, bytes: this.allocate(textureBytes(description)) };
  }

  destroy(memory: Memory): void {
    this.used -= bytesOf(memory).length;
    (memory as Memory & Stored).bytes = new Uint8Array(0);
  }

  private allocate(size: number): Uint8Array {
    if (!(this.used + size <= this.maxBytes)) {
      const text = `Buffers and textures need ${this.used + size} bytes, and the CPU engine allows ${this.maxBytes}.`;
      throw new EngineFault('LIMIT_EXCEEDED', text);
    }
    this.used += size;
    return new Uint8Array(size);
  }
}
