import { errorAt, type SourceError } from '../../ir/diagnostics.ts';
import type { DeviceTraits } from '../../ir/kernel.ts';
import { type Origin, startOfFile } from '../../ir/source.ts';

/** What WebGPU promises of a device that does not say. */
const LEAST_WORKGROUP_SIZE = { X: 256, Y: 256, Z: 64 } as const;
const LEAST_INVOCATIONS = 256;

export function workgroupLimits({ limits }: DeviceTraits): { size: number[]; threads: number } {
  return {
    size: Object.entries(LEAST_WORKGROUP_SIZE).map(
      ([axis, least]) => limits[`maxComputeWorkgroupSize${axis}`] ?? least,
    ),
    threads: limits.maxComputeInvocationsPerWorkgroup ?? LEAST_INVOCATIONS,
  };
}

export const hasSubgroups = ({ features }: DeviceTraits): boolean => features.includes('subgroups');

/** The error for something that neither the device nor emulation can do right. */
export function refusal(what: string, origin: Origin | undefined): SourceError {
  return errorAt(origin?.range ?? startOfFile('shader'), `WebGPU cannot run ${what}; the CPU engine can`);
}
