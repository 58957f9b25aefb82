import { element, part, setText } from "../page/ui/dom";
import type { Pictures } from "./pictures";
import type { Camera, Plan, Shoot } from "./shoot";

/** Of the drawing's view box. */
const SIDE = 360;
const MARGIN = 14;
const LONGEST_NAME = 14;

function shape(tag: string, attributes: Record<string, string | number>, text = ""): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(text);
  return made;
}

/** A camera that stands outside the plan is drawn at its edge. */
function cameraShapes({ name, position, direction, color, state }: Camera, plan: Plan): SVGElement[] {
  if (!position) return [];
  const place = (metres: number) => Math.min(Math.max((SIDE * metres) / plan.size, MARGIN), SIDE - MARGIN);
  const [x, y] = [place(position[0] - plan.left), place(position[1] - plan.top)];
  const [dx, dz] = direction ?? [0, 0];
  const marker = shape("path", {
    class: `marker ${state}`,
    d: direction ? "M-9-6H3v4l8-5V7L3 2v4H-9z" : "M-6-6H6V6H-6z",
    fill: color,
    transform: `translate(${x} ${y}) rotate(${(Math.atan2(dz, dx) * 180) / Math.PI})`,
  });
  // Behind the camera, where there is room.
  const isAbove = y > SIDE - 36 || (y > 36 && dz > 0);
  const anchor = x < SIDE / 6 ? "start" : x > (5 * SIDE) / 6 ? "end" : "middle";
  const letters = Array.from(name);
  const label = shape(
    "text",
    { x: x + { start: -9, middle: 0, end: 9 }[anchor], y: y + (isAbove ? -16 : 25), "text-anchor": anchor },
    letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : name,
  );
  return [marker, label];
}

function showScale({ size }: Plan): void {
  const metres = [50, 20, 10, 5, 2, 1, 0.5].find((length) => length <= size / 4) ?? 0.1;
  const scale = part("scale");
  scale.style.width = `${(100 * metres) / size}%`;
  setText(scale, `${metres} m`);
}

/** The stage from above: the master's picture, with the cameras and a scale. */
export function floorPlan(pictures: Pictures): (shoot: Shoot) => void {
  const drawing = element("plan-drawing", SVGSVGElement);
  drawing.setAttribute("viewBox", `0 0 ${SIDE} ${SIDE}`);
  drawing.before(pictures.canvas("plan"));
  return ({ plan, cameras }) => {
    part("plan").hidden = !plan;
    part("no-plan").hidden = plan !== null;
    setText(part("shared-area"), plan ? `${plan.shared_m2.toFixed(1)} m² shared` : "");
    if (!plan) return;
    drawing.replaceChildren(...cameras.flatMap((camera) => cameraShapes(camera, plan)));
    showScale(plan);
  };
}
