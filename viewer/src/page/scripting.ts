// `window.telemesh`, for tests and scripts. viewer/README.md lists its members.

import { nowMs } from "../clock";
import { type Frame, imagesOf, surfacesOf } from "../frame";
import { MODES } from "../worker_interface";
import type { Readings } from "./meters";
import { STYLES } from "./scene/look";
import type { Viewer } from "./viewer";

function describe(frame: Frame) {
  const { sender, track, number, timestampUs, arrivalMs, picture, figures, model, posed = [] } = frame;
  const triangleCount = surfacesOf(frame).reduce((count, { indices }) => count + indices.length / 3, 0);
  const hasColor = picture !== null || imagesOf(frame).length > 0 || Boolean(model?.colors.length);
  const storedMeshes = posed.map(({ shown, fade }) => ({ name: shown.name, fade }));
  const delayMs = arrivalMs === null ? null : nowMs() - arrivalMs;
  const people = figures.map(({ person }) => person);
  const facts = { sender, track, number, timestampUs, triangleCount, hasColor, people, storedMeshes, delayMs };
  return { ...facts, ...frame.deformed };
}

export function exposeToScripts(viewer: Viewer): void {
  const { stage } = viewer;
  let readings: Readings | null = null;
  viewer.on("readings", (newest) => (readings = newest));

  const telemesh = {
    state: () => ({ ...structuredClone(viewer.state), readings, sound: viewer.loudspeaker.played }),

    performers: () =>
      stage.performers().flatMap(({ frame, name, bounds, figures }) => {
        const box = { min: [...bounds.min], max: [...bounds.max] };
        return frame ? { ...describe(frame), name, box, avatarCount: figures.puppetCount } : [];
      }),

    onFrame(listener: (frame: ReturnType<typeof describe>) => void): void {
      viewer.on("frame", (frame) => queueMicrotask(() => listener(describe(frame))));
    },

    mesh(sender: number) {
      const shown = stage.performers().find(({ frame }) => frame?.sender === sender)?.frame;
      const shape = shown ? (surfacesOf(shown)[0] ?? shown.shape) : null;
      return shape ? { positions: shape.positions.slice(), indices: shape.indices.slice() } : null;
    },

    bones(sender: number) {
      const figures = stage.performers().find(({ frame }) => frame?.sender === sender)?.frame?.figures;
      return figures?.map(({ boneEnds }) => Array.from(boneEnds)) ?? [];
    },

    open: (clip: Blob, name = "Clip") => viewer.open(new File([clip], name)),
    onState: (listener: () => void) => viewer.on("state", () => queueMicrotask(listener)),
    handles: () => viewer.editing.handles(),
    skeletons: (isOn: boolean) => viewer.showSkeletons(isOn),
    camera: () => stage.orbit.pose(),
    play: () => viewer.control({ type: "play", isPlaying: true }),
    pause: () => viewer.control({ type: "play", isPlaying: false }),

    seek(timeUs: number): void {
      if (!Number.isFinite(timeUs)) throw new RangeError("seek takes a time in microseconds.");
      viewer.control({ type: "seek", timeUs });
    },

    speed(factor: number): void {
      if (!(factor >= 0.01 && factor <= 16)) throw new RangeError("speed takes a factor from 0.01 to 16.");
      viewer.control({ type: "speed", factor });
    },

    pin(name: string | null): void {
      const mode = MODES.find((known) => known === name) ?? null;
      if (mode !== name) throw new RangeError(`pin takes null, or one of ${MODES.join(", ")}.`);
      viewer.pin(mode);
    },

    steer(name: string | null): void {
      const names = viewer.state.clip?.graphClips ?? [];
      if (name !== null && !names.includes(name)) {
        throw new RangeError(`steer takes null, or a clip of the graph: ${names.join(", ")}.`);
      }
      viewer.steer(name === null ? null : names.indexOf(name));
    },

    look(name: string, camera: number | null = null): void {
      const style = STYLES.find((known) => known === name);
      if (!style) throw new RangeError(`look takes one of ${STYLES.join(", ")}.`);
      viewer.setLook({ style, camera });
    },

    async viewAsRender(yawDeg: number, pitchDeg: number): Promise<void> {
      const view = await viewer.orbitView(yawDeg, pitchDeg, innerWidth, innerHeight);
      if (!view || !viewer.state.hasPicture) throw new Error("Nobody is on stage.");
      document.body.classList.add("bare");
      stage.fixView(view);
      await new Promise(requestAnimationFrame);
    },

    resetView(): void {
      document.body.classList.remove("bare");
      stage.resetView();
    },
  };
  Object.assign(window, { telemesh });
}
