// How pictures get onto the page's canvas.
import type { Medium } from "../../src-core/figures/chart/marks.js";
import { richMarkup } from "../../src-core/figures/chart/option.js";
import type { Figure } from "../../src-core/figures/figure.js";
import { SceneRenderer } from "./scene-renderer.js";

let renderer: SceneRenderer | undefined;

function sceneRenderer(): SceneRenderer | undefined {
  if (!renderer || renderer.isLost) renderer = SceneRenderer.create();
  return renderer;
}

/** Without WebGL a scene gives way to its slice. */
export function drawable(figure: Figure): Figure {
  const { scene, panels, notices = [] } = figure;
  if (!scene || sceneRenderer()) return figure;
  const notice =
    "WebGL is not available here, so this is a flat view. migdal plot draws all three dimensions without it.";
  return { ...figure, scene: undefined, panels: [scene.slice, ...panels], notices: [...notices, notice] };
}

export function canvasMedium(pixelRatio: number): Medium {
  return {
    ...richMarkup,
    pixelRatio,
    picture({ width, height, rgba }) {
      const canvas = Object.assign(document.createElement("canvas"), { width, height });
      canvas.getContext("2d")?.putImageData(new ImageData(rgba, width, height), 0, 0);
      return canvas;
    },
    scene: (solids, camera) => sceneRenderer()?.draw(solids, camera) ?? document.createElement("canvas"),
  };
}
