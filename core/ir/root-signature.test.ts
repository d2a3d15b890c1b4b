import { expect, it } from 'vitest';
import { parseRootSignature } from './root-signature.ts';

it('places each range of a table after the one before, unless told otherwise', () => {
  const text = `RootFlags(A | B), cbv(b2, space = +1),
    DescriptorTable(SRV(t0, numDescriptors = 2), UAV(u1), UAV(u4, offset = 7, numDescriptors = unbounded)),
    StaticSampler(s1, filter = FILTER_MIN_MAG_MIP_POINT)`;
  expect(parseRootSignature(text)).toEqual({
    parameters: [
      { kind: 'descriptor', class: 'b', register: 2, space: 1 },
      {
        kind: 'table',
        ranges: [
          { class: 't', register: 0, space: 0, count: 2, offset: 0 },
          { class: 'u', register: 1, space: 0, count: 1, offset: 2 },
          { class: 'u', register: 4, space: 0, count: 'unbounded', offset: 7 },
        ],
      },
    ],
    staticSamplers: [{ class: 's', register: 1, space: 0, settings: { filter: 'filter_min_mag_mip_point' } }],
  });
});

it.each([
  ['CBV(t0)', /needs a register such as b0/],
  ['RootConstants(b0)', /needs a number for num32bitconstants/],
  ['DescriptorTable(SRV(t0)', /parentheses/],
  ['Table(t0)', /'table' is not a root element/],
])('refuses %s', (text, message) => {
  expect(() => parseRootSignature(text)).toThrow(message);
});
