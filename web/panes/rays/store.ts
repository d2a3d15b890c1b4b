import { create } from 'zustand';
import type { RayInspection } from '../../../core/frame/rays/inspect.ts';

/** The costs that are laid over the picture, if the pane is showing and asks for that. */
export const useHeatMap = create<{ readonly cost?: RayInspection['cost'] }>(() => ({}));
