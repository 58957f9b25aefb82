// Prints where three.js puts the joints of a BVH or an untextured GLB at some times, as JSON.
//
//   node joints.mjs FILE SECONDS...
import { readFileSync } from 'node:fs';

const three = '../../viewer/node_modules/three';
const { AnimationMixer, LoopOnce, Vector3 } = await import(`${three}/build/three.module.js`);
const { BVHLoader } = await import(`${three}/examples/jsm/loaders/BVHLoader.js`);
const { GLTFLoader } = await import(`${three}/examples/jsm/loaders/GLTFLoader.js`);

async function load(path) {
  const bytes = readFileSync(path);
  if (path.endsWith('.bvh')) {
    const { skeleton, clip } = new BVHLoader().parse(bytes.toString());
    return [skeleton.bones[0], clip];
  }
  const { scene, animations } = await new GLTFLoader().parseAsync(new Uint8Array(bytes).buffer, '');
  return [scene, animations[0]];
}

const [path, ...times] = process.argv.slice(2);
const [root, clip] = await load(path);
const mixer = new AnimationMixer(root);
const action = mixer.clipAction(clip).setLoop(LoopOnce);
action.clampWhenFinished = true;
const poses = times.map((time) => {
  action.reset().play();
  mixer.setTime(Number(time));
  const joints = {};
  root.traverse((node) => {
    if (node.isBone) joints[node.name] = node.getWorldPosition(new Vector3()).toArray();
  });
  return joints;
});
console.log(JSON.stringify(poses));
