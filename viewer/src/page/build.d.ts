// What build.mjs supplies.

declare const WORKER_SOURCE: string;
declare const WORKLET_SOURCE: string;

declare module "*.glsl" {
  const source: string;
  export default source;
}
