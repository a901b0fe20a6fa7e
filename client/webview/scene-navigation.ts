// Turning, moving and zooming a scene, by mouse and by keyboard.
import type { Box } from "../../src-core/figures/chart/layout.js";
import { axisFrames, defaultFrame, turned } from "../../src-core/figures/space/camera.js";
import { sceneParts } from "../../src-core/figures/space/solids.js";
import type { Plot } from "./plot.js";

const radiansPerPixel = 0.008;
const keyTurns: Readonly<Record<string, readonly [number, number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

function isOver(plot: Plot, box: Box | undefined, { clientX, clientY }: MouseEvent): boolean {
  const origin = plot.canvas.getBoundingClientRect();
  const [x, y] = [clientX - origin.left, clientY - origin.top];
  return box !== undefined && x >= box.left && x <= box.left + box.width && y >= box.top && y <= box.top + box.height;
}

export function isOverScene(plot: Plot, event: MouseEvent): boolean {
  return isOver(plot, plot.layout?.scene?.box, event);
}

export function zoomScene(plot: Plot, factor: number): void {
  const { zoom = 1, shift: [right, up] = [0, 0] } = plot.view.scene ?? {};
  const next = Math.max(0.2, Math.min(60, zoom * factor));
  plot.changeScene({ zoom: next, shift: [(right * next) / zoom, (up * next) / zoom] });
}

export function resetScene(plot: Plot): void {
  plot.changeScene({ frame: undefined, zoom: undefined, shift: undefined });
}

/** What the pointer's moves do after this press, if it is on the scene. A press on its legend hides a part. */
export function grabScene(plot: Plot, down: PointerEvent): ((move: PointerEvent) => void) | undefined {
  const layout = plot.layout?.scene;
  if (!layout) return undefined;
  const entry = layout.legend.findIndex((box) => isOver(plot, box, down));
  if (entry >= 0) plot.toggleScenePart(sceneParts(layout.scene)[entry].label);
  if (!isOverScene(plot, down)) return undefined;
  const { frame = defaultFrame, shift = [0, 0] } = plot.view.scene ?? {};
  return ({ clientX, clientY }) => {
    const [right, downwards] = [clientX - down.clientX, clientY - down.clientY];
    plot.changeScene(
      down.shiftKey
        ? { shift: [shift[0] + right / layout.box.width, shift[1] - downwards / layout.box.height] }
        : { frame: turned(frame, radiansPerPixel * right, radiansPerPixel * downwards) },
    );
  };
}

/** Whether the key was one of the scene's. */
export function pressOnScene(plot: Plot, key: string): boolean {
  const { frame = defaultFrame } = plot.view.scene ?? {};
  if (Object.hasOwn(keyTurns, key))
    plot.changeScene({ frame: turned(frame, 0.13 * keyTurns[key][0], 0.13 * keyTurns[key][1]) });
  else if (Object.hasOwn(axisFrames, key)) plot.changeScene({ frame: axisFrames[key as keyof typeof axisFrames] });
  else if (["+", "=", "-"].includes(key)) zoomScene(plot, key === "-" ? 0.8 : 1.25);
  else return false;
  return true;
}
