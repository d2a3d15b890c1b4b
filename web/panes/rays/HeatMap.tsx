import { useEffect, useRef } from 'react';
import { HEAT, heatOf } from '../../../core/debug/picture.ts';
import type { RayInspection } from '../../../core/frame/rays/inspect.ts';
import { shownTexture } from '../../runtime/runner.ts';
import { useStore } from '../../state/store.ts';
import { useHeatMap } from './store.ts';
import './rays.css';

const GRADIENT = `linear-gradient(to right, ${HEAT.map((color) => `rgb(${color})`)})`;

const mostOf = ({ steps }: RayInspection['cost']): number => steps.reduce((most, each) => Math.max(most, each), 1);

export function HeatLegend({ cost }: { cost: RayInspection['cost'] }) {
  return (
    <span className="inline muted">
      0<span className="ray-cost-ramp" style={{ background: GRADIENT }} />
      {`${mostOf(cost)} steps`}
    </span>
  );
}

export function HeatMap() {
  const cost = useHeatMap((state) => state.cost);
  const texture = useStore(({ frame, view }) => cost && frame?.textures.get(shownTexture(frame, view.texture) ?? ''));
  const canvas = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    if (!cost?.steps.length || !texture) return;
    const [image, most] = [new ImageData(cost.width, cost.height), mostOf(cost)];
    for (const [at, steps] of cost.steps.entries()) image.data.set([...heatOf(steps / most), 255], at * 4);
    canvas.current?.getContext('2d')?.putImageData(image, 0, 0);
  }, [cost, texture]);
  if (!texture) return null;
  return (
    <canvas
      ref={canvas}
      className="ray-cost"
      role="img"
      aria-label="Traversal cost"
      width={texture.width}
      height={texture.height}
    />
  );
}
