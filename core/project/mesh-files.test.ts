import { Document, WebIO } from '@gltf-transform/core';
import { expect, it } from 'vitest';
import { projectOf, runOn } from '../../test/support/projects.ts';
import { toBase64 } from './bytes.ts';
import { readMeshFile } from './mesh-files.ts';

const SQUARE = 'o a\nv 0 0 0\nv 1 0 0\no b\nv 1 1 0\nv 0 1 0\nvt 0.25 1\nf 1/1 2/1 3/1 -1/1\n';

function mirroredTriangle(): Document {
  const document = new Document();
  const points = document
    .createAccessor()
    .setBuffer(document.createBuffer())
    .setType('VEC3')
    .setArray(Float32Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0));
  const mesh = document.createMesh().addPrimitive(document.createPrimitive().setAttribute('POSITION', points));
  document.createScene().addChild(document.createNode().setMesh(mesh).setTranslation([0, 0, 5]).setScale([-2, 1, 1]));
  return document;
}

it("fills a project's buffers from an OBJ file, with triangles and normals made for it", async () => {
  const resources = ['vertices', 'indices'].map((part) => ({
    kind: 'buffer',
    name: part,
    contents: { mesh: 'square.obj', part },
  }));
  const { floats, words } = await runOn(
    'cpu',
    projectOf({ 'a.hlsl': '[numthreads(1, 1, 1)] void main() {}', 'square.obj': SQUARE }, { resources }),
  );
  expect(words('indices')).toEqual([0, 1, 2, 0, 2, 3]);
  expect(floats('vertices').slice(24)).toEqual([0, 1, 0, 0, 0, 1, 0.25, 0]);
});

it('places the nodes of a GLB file, and keeps a mirrored one facing out', async () => {
  const base64 = toBase64(await new WebIO().writeBinary(mirroredTriangle()));
  const { vertices, indices } = await readMeshFile('a.glb', [{ name: 'a.glb', base64 }]);
  expect([...vertices.subarray(8, 14)]).toEqual([-2, 0, 5, 0, 0, 1]);
  expect([...indices]).toEqual([2, 1, 0]);
});

it("takes a glTF file's buffers from the project", async () => {
  const { json, resources } = await new WebIO().writeJSON(mirroredTriangle(), { basename: 'a' });
  const file = { name: 'a.gltf', text: JSON.stringify(json) };
  await expect(readMeshFile('a.gltf', [file])).rejects.toThrow("it needs the file 'a.bin'");
  expect(
    (await readMeshFile('a.gltf', [file, { name: 'a.bin', base64: toBase64(resources['a.bin']) }])).indices,
  ).toHaveLength(3);
});

it('says what is wrong with a mesh file', async () => {
  await expect(readMeshFile('a.obj', [{ name: 'a.obj', text: 'v 0 0 0\nf 1 1 4' }])).rejects.toThrow(
    'a face uses vertex 4, and there are 1',
  );
  expect(() => readMeshFile('b.obj', [])).toThrow("there is no mesh file named 'b.obj'");
});
