// Median frame time of three.js on the crowd of docs/performance.md. `make bench` runs it as:
//   xvfb-run -a node three-crowd.mjs MODEL.glb SIDE [OUT.png]
// Needs chromium on PATH. ANGLE runs on Mesa's OpenGL, so on a machine with no
// GPU the rasteriser is llvmpipe, the same one that is behind lavapipe.
import { execSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { chromium } from 'playwright-core';

const [model, side, out] = process.argv.slice(2);
const three = new URL('..', import.meta.resolve('three'));
const browser = await chromium.launch({
  executablePath: execSync('command -v chromium').toString().trim(),
  headless: false,
  args: ['--use-angle=gl', '--ignore-gpu-blocklist', '--disable-background-networking', '--disable-quic'],
});
const page = await browser.newPage();
await page.route('**/*', (route) => {
  const path = new URL(route.request().url()).pathname.slice(1);
  if (path === 'model') return route.fulfill({ body: readFileSync(model) });
  if (path.endsWith('.js')) return route.fulfill({ path: new URL(path, three).pathname });
  const map = '{"imports":{"three":"/build/three.module.js"}}';
  return route.fulfill({ contentType: 'text/html', body: `<script type="importmap">${map}</script>` });
});
await page.goto('http://localhost/');

const result = await page.evaluate(async (side) => {
  const T = await import('three');
  const { GLTFLoader } = await import('/examples/jsm/loaders/GLTFLoader.js');
  const { clone } = await import('/examples/jsm/utils/SkeletonUtils.js');
  const asset = await new GLTFLoader().loadAsync('/model');
  asset.scene.traverse((o) => {
    if (o.isMesh) o.material = new T.MeshPhongMaterial({ map: o.material.map, color: o.material.color });
  });
  const sun = new T.DirectionalLight(0xffffff, 3);
  sun.position.set(1, 2, 3);
  const scene = new T.Scene().add(sun, new T.AmbientLight(0xffffff, 0.5));
  const [clip = new T.AnimationClip('still', 1, [])] = asset.animations;
  const mixers = Array.from({ length: side * side }, (_, i) => {
    const copy = clone(asset.scene);
    copy.position.set((i % side) - (side - 1) / 2, 0, Math.floor(i / side) - (side - 1) / 2);
    scene.add(copy);
    const mixer = new T.AnimationMixer(copy);
    mixer.clipAction(clip).play().time = ((i * 0.618034) % 1) * clip.duration;
    return mixer;
  });
  const camera = new T.PerspectiveCamera(45, 1280 / 720, 0.1, 100);
  camera.position.set(0, 12, 22);
  camera.lookAt(0, 0, 0);
  const renderer = new T.WebGLRenderer({ antialias: false, preserveDrawingBuffer: true });
  renderer.setSize(1280, 720);
  const gl = renderer.getContext();
  const times = Array.from({ length: 26 }, () => {
    const start = performance.now();
    for (const mixer of mixers) mixer.update(1 / 60);
    renderer.render(scene, camera);
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4)); // waits for the frame
    return performance.now() - start;
  }).slice(5);
  return {
    device: gl.getParameter(gl.getExtension('WEBGL_debug_renderer_info').UNMASKED_RENDERER_WEBGL),
    triangles: renderer.info.render.triangles,
    median_ms: times.sort((a, b) => a - b)[10],
    png: renderer.domElement.toDataURL().split(',')[1],
  };
}, Number(side));
await browser.close();

const { png, ...figures } = result;
if (out) writeFileSync(out, png, 'base64');
console.log(JSON.stringify(figures));
