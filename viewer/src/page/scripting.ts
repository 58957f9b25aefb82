// `window.telemesh`, for tests and scripts. viewer/README.md lists its members.

import type { Frame } from "../frame";
import type { Readings } from "./meters";
import { STYLES } from "./scene/look";
import type { Viewer } from "./viewer";

function describe({ sender, track, number, timestampUs, shape, picture, figures }: Frame) {
  const triangleCount = shape.indices.length / 3;
  const people = figures.map(({ person }) => person);
  return { sender, track, number, timestampUs, triangleCount, hasColor: picture !== null, people };
}

export function exposeToScripts(viewer: Viewer): void {
  const { stage } = viewer;
  let readings: Readings | null = null;
  viewer.on("readings", (newest) => (readings = newest));

  const telemesh = {
    state: () => ({ ...structuredClone(viewer.state), readings, sound: viewer.loudspeaker.played }),

    performers: () =>
      stage
        .performers()
        .flatMap(({ frame, name, bounds, figures }) => {
          const box = { min: [...bounds.min], max: [...bounds.max] };
          return frame ? { ...describe(frame), name, box, avatarCount: figures.puppetCount } : [];
        }),

    onFrame(listener: (frame: ReturnType<typeof describe>) => void): void {
      viewer.on("frame", (frame) => queueMicrotask(() => listener(describe(frame))));
    },

    mesh(sender: number) {
      const shape = stage.performers().find(({ frame }) => frame?.sender === sender)?.frame?.shape;
      return shape ? { positions: shape.positions.slice(), indices: shape.indices.slice() } : null;
    },

    bones(sender: number) {
      const figures = stage.performers().find(({ frame }) => frame?.sender === sender)?.frame?.figures;
      return figures?.map(({ boneEnds }) => Array.from(boneEnds)) ?? [];
    },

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
