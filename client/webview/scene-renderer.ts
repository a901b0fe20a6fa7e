// Draws a scene's solids with WebGL, on a canvas that the chart then shows as a picture.
import * as three from "three";
import type { Rgb } from "../../src-core/figures/chart/colours.js";
import type { Camera } from "../../src-core/figures/space/camera.js";
import { vertexLength } from "../../src-core/figures/space/isosurface.js";
import { lighting, type Solid } from "../../src-core/figures/space/solids.js";

// Colours are lit as they are given, so that a surface can be read against its colour bar.
three.ColorManagement.enabled = false;

const upwards = new three.Vector3(0, 1, 0);
const material = ([red, green, blue]: Rgb): three.Material =>
  new three.MeshPhongMaterial({ color: new three.Color(red / 255, green / 255, blue / 255), shininess: 40 });

function meshOf(solid: Solid): three.Mesh {
  if (solid.kind === "surface") {
    const vertices = new three.InterleavedBuffer(solid.triangles, vertexLength);
    const geometry = new three.BufferGeometry()
      .setAttribute("position", new three.InterleavedBufferAttribute(vertices, 3, 0))
      .setAttribute("normal", new three.InterleavedBufferAttribute(vertices, 3, 3))
      .setAttribute("color", new three.BufferAttribute(solid.colours, 3, true));
    return new three.Mesh(geometry, new three.MeshLambertMaterial({ vertexColors: true, side: three.DoubleSide }));
  }
  const { radius } = solid;
  const placing = new three.Matrix4();
  if (solid.kind === "balls") {
    const count = solid.centres.length / 3;
    const sides = count > 300 ? 12 : 32;
    const balls = new three.InstancedMesh(
      new three.SphereGeometry(radius, sides, sides / 2),
      material(solid.rgb),
      count,
    );
    for (let ball = 0; ball < count; ball++)
      balls.setMatrixAt(ball, placing.makeTranslation(new three.Vector3().fromArray(solid.centres, 3 * ball)));
    return balls;
  }
  const count = solid.ends.length / 6;
  const shape = new three.CylinderGeometry(solid.kind === "cones" ? 0 : radius, radius, 1, count > 600 ? 5 : 12);
  const rods = new three.InstancedMesh(shape.translate(0, 0.5, 0), material(solid.rgb), count);
  for (let rod = 0; rod < count; rod++) {
    const from = new three.Vector3().fromArray(solid.ends, 6 * rod);
    const along = new three.Vector3().fromArray(solid.ends, 6 * rod + 3).sub(from);
    const stretch = new three.Vector3(1, along.length() || 1e-9, 1);
    rods.setMatrixAt(
      rod,
      placing.compose(from, new three.Quaternion().setFromUnitVectors(upwards, along.normalize()), stretch),
    );
  }
  return rods;
}

export class SceneRenderer {
  private readonly world = new three.Scene();
  private readonly eye = new three.OrthographicCamera();
  private shown: readonly Solid[] = [];
  private meshes: three.Mesh[] = [];

  /** Undefined where there is no WebGL. */
  static create(): SceneRenderer | undefined {
    const canvas = document.createElement("canvas");
    const context = canvas.getContext("webgl2", { antialias: true, alpha: true, preserveDrawingBuffer: true });
    return context ? new SceneRenderer(new three.WebGLRenderer({ canvas, context })) : undefined;
  }

  private constructor(private readonly renderer: three.WebGLRenderer) {
    renderer.outputColorSpace = three.LinearSRGBColorSpace;
    renderer.setClearAlpha(0);
    const light = new three.DirectionalLight("white", Math.PI * lighting.direct);
    light.position.set(...lighting.direction);
    this.eye.add(light, light.target);
    this.world.add(this.eye, new three.AmbientLight("white", Math.PI * lighting.ambient));
  }

  get isLost(): boolean {
    return this.renderer.getContext().isContextLost();
  }

  draw(solids: readonly Solid[], camera: Camera): HTMLCanvasElement {
    if (solids !== this.shown) this.replace(solids);
    const { bounds, frame, width, height, pixelsPerUnit, centrePixel } = camera;
    const [right, up, out] = frame.map((direction) => new three.Vector3(...direction));
    this.eye.position.set(...bounds.centre);
    this.eye.setRotationFromMatrix(new three.Matrix4().makeBasis(right, up, out));
    const [left, top] = [-centrePixel[0] / pixelsPerUnit, centrePixel[1] / pixelsPerUnit];
    const depth = 20 * bounds.radius;
    const [across, down] = [width / pixelsPerUnit, height / pixelsPerUnit];
    Object.assign(this.eye, { left, right: left + across, top, bottom: top - down, near: -depth, far: depth });
    this.eye.updateProjectionMatrix();
    const canvas = this.renderer.domElement;
    if (canvas.width !== width || canvas.height !== height) this.renderer.setSize(width, height, false);
    this.renderer.render(this.world, this.eye);
    // The chart may paint later, and an export may draw in between.
    const copy = Object.assign(document.createElement("canvas"), { width, height });
    copy.getContext("2d")?.drawImage(canvas, 0, 0);
    return copy;
  }

  private replace(solids: readonly Solid[]): void {
    for (const mesh of this.meshes) {
      this.world.remove(mesh);
      mesh.geometry.dispose();
      (mesh.material as three.Material).dispose();
      if (mesh instanceof three.InstancedMesh) mesh.dispose();
    }
    this.shown = solids;
    this.meshes = solids.map(meshOf);
    for (const mesh of this.meshes) this.world.add(Object.assign(mesh, { frustumCulled: false }));
  }
}
