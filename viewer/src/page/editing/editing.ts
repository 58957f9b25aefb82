import { Vector3 } from "three";
import { GLTFExporter } from "three/addons/exporters/GLTFExporter.js";

import type { Cage, CageEdit } from "../../cage";
import type { Vector } from "../../frame";
import type { Stage } from "../scene/stage";
import { CageView, type HandleState } from "./cage_view";
import { Drag, pointerOn } from "./drag";
import { Lasso } from "./lasso";

const MOUSE_REACH_PX = 12;
const FINGER_REACH_PX = 24;
/** So that an edit fits in a text message. */
const MOST_PICKED = 500;

export interface EditingState {
  isOn: boolean;
  canUndo: boolean;
  canReset: boolean;
}

export interface EditingListener {
  send(sender: number, editor: number, edit: CageEdit): void;
  onChange(state: EditingState | null): void;
}

/** A cage's point on the canvas, in CSS pixels. */
export interface Handle {
  sender: number;
  point: number;
  x: number;
  y: number;
  state: HandleState;
}

/** Shows the room's cages, and turns drags of their points into edits. The owner of each has the last word. */
export class Editing {
  private readonly editor = crypto.getRandomValues(new Uint32Array(1))[0] ?? 1;
  private readonly cages = new Map<number, { cage: Cage; view: CageView }>();
  private isOn = false;
  /** The object that the buttons act on, and those of its points that go together. */
  private active: number | null = null;
  private picked = new Set<number>();
  private drag: { pointerId: number; motion: Drag } | null = null;
  private lasso: Lasso | null = null;
  private told = "null";

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly stage: Stage,
    private readonly listener: EditingListener,
  ) {
    // Ahead of the orbit, which listens on the canvas.
    addEventListener("pointerdown", (event) => this.onPress(event), { capture: true });
    addEventListener("pointermove", (event) => this.onMove(event));
    for (const ending of ["pointerup", "pointercancel"] as const) {
      addEventListener(ending, (event) => this.onLift(event));
    }
  }

  show(sender: number, cage: Cage): void {
    this.cages.set(sender, { cage, view: this.cages.get(sender)?.view ?? new CageView() });
    this.active ??= sender;
    this.refresh();
  }

  keepOnly(senders: number[]): void {
    for (const [sender, { view }] of this.cages) {
      if (senders.includes(sender)) continue;
      view.dispose();
      this.cages.delete(sender);
    }
    if (this.active !== null && !this.cages.has(this.active)) this.activate([...this.cages.keys()][0] ?? null);
    this.refresh();
  }

  turn(isOn: boolean): void {
    this.isOn = isOn;
    this.letGo();
  }

  ask(action: "undo" | "reset"): void {
    this.letGo();
    if (this.active !== null) this.listener.send(this.active, this.editor, { action });
  }

  /** The active object as it is on show, as a GLB. */
  async save(): Promise<void> {
    const performer = this.stage.performer(this.active ?? -1);
    if (performer?.frame?.deformed?.share !== 1) throw new Error("the object has not come in full yet.");
    const bytes = await new GLTFExporter().parseAsync(performer.model.copy(), { binary: true });
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([bytes as ArrayBuffer], { type: "model/gltf-binary" }));
    link.download = `${performer.name || "object"}.glb`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }

  /** None while editing is off. */
  handles(): Handle[] {
    return [...(this.isOn ? this.cages : [])].flatMap(([sender, { cage }]) =>
      cage.points.flatMap((position, point) => {
        const place = this.stage.project(this.onFloor(sender, position));
        return place ? { sender, point, ...place, state: this.stateOf(sender, cage, point) } : [];
      }),
    );
  }

  private onFloor(sender: number, position: Vector): Vector3 {
    const place = new Vector3(...position);
    const performer = this.stage.performer(sender);
    return performer ? place.applyMatrix4(performer.object.matrix) : place;
  }

  private stateOf(sender: number, { holders }: Cage, point: number): HandleState {
    if ((holders.get(point) ?? this.editor) !== this.editor) return "taken";
    return sender === this.active && this.picked.has(point) ? "picked" : "free";
  }

  private activate(sender: number | null): void {
    if (sender === this.active) return;
    this.letGo();
    this.active = sender;
    this.picked = new Set();
  }

  private handleUnder(event: PointerEvent): Handle | undefined {
    const { left, top } = this.canvas.getBoundingClientRect();
    const gap = ({ x, y }: Handle) => Math.hypot(event.clientX - left - x, event.clientY - top - y);
    const reach = event.pointerType === "touch" ? FINGER_REACH_PX : MOUSE_REACH_PX;
    return this.handles()
      .filter((handle) => gap(handle) <= reach)
      .sort((a, b) => gap(a) - gap(b))[0];
  }

  private onPress(event: PointerEvent): void {
    if (event.target !== this.canvas || event.button !== 0 || this.drag) return;
    const handle = this.handleUnder(event);
    if (!handle && this.isOn && event.shiftKey) {
      event.stopPropagation();
      this.lasso = new Lasso(event);
    }
    if (!handle) return;
    event.stopPropagation();
    if (handle.state === "taken") return;
    this.activate(handle.sender);
    if (!event.shiftKey) {
      if (!this.picked.has(handle.point)) this.picked = new Set([handle.point]);
      this.take(handle, event);
    } else if (!this.picked.delete(handle.point) && this.picked.size < MOST_PICKED) {
      this.picked.add(handle.point);
    }
    this.refresh();
  }

  private take({ sender, point }: Handle, event: PointerEvent): void {
    const points = this.cages.get(sender)?.cage.points ?? [];
    const matrix = this.stage.performer(sender)?.object.matrix;
    if (!matrix) return;
    const { orbit } = this.stage;
    orbit.hold();
    const motion = new Drag(
      new Map([...points.entries()].filter(([index]) => this.picked.has(index))),
      this.onFloor(sender, points[point] ?? [0, 0, 0]),
      matrix,
      orbit.camera,
      pointerOn(this.canvas, event),
      (edit) => this.listener.send(sender, this.editor, edit),
    );
    this.drag = { pointerId: event.pointerId, motion };
  }

  private onMove(event: PointerEvent): void {
    if (event.pointerId === this.drag?.pointerId) {
      this.drag.motion.moveTo(pointerOn(this.canvas, event));
      this.refresh();
    } else if (event.pointerId === this.lasso?.pointerId) {
      this.lasso.stretchTo(event);
    } else if (event.buttons === 0) {
      const cursors = { free: "pointer", picked: "pointer", taken: "not-allowed", none: "" };
      this.canvas.style.cursor = cursors[this.handleUnder(event)?.state ?? "none"];
    }
  }

  private onLift({ pointerId }: PointerEvent): void {
    if (pointerId === this.drag?.pointerId) this.letGo();
    if (pointerId !== this.lasso?.pointerId) return;
    const { left, top } = this.canvas.getBoundingClientRect();
    const { lasso } = this;
    const within = this.handles().filter(({ x, y, state }) => state !== "taken" && lasso.holds(left + x, top + y));
    lasso.remove();
    this.lasso = null;
    if (!within.some(({ sender }) => sender === this.active)) this.activate(within[0]?.sender ?? this.active);
    const own = within.filter(({ sender }) => sender === this.active).slice(0, MOST_PICKED);
    this.picked = new Set(own.map(({ point }) => point));
    this.refresh();
  }

  private letGo(): void {
    this.drag?.motion.release();
    this.drag = null;
    this.refresh();
  }

  private refresh(): void {
    for (const [sender, { cage, view }] of this.cages) {
      this.stage.performer(sender)?.object.add(view.object);
      if (this.isOn || view.object.visible) this.stage.redraw();
      view.object.visible = this.isOn;
      if (!this.isOn) continue;
      const states = cage.points.map((_, point) => this.stateOf(sender, cage, point));
      // The page's own drag shows before the owner has answered.
      const motion = sender === this.active ? this.drag?.motion : undefined;
      const points = cage.points.map((position, point) => {
        const origin = states[point] === "picked" ? motion?.origins.get(point) : undefined;
        return origin && motion ? new Vector3(...origin).add(new Vector3(...motion.by)).toArray() : position;
      });
      view.show(points, cage.edges, states);
    }
    const cage = this.cages.get(this.active ?? -1)?.cage;
    const state = cage
      ? { isOn: this.isOn, canUndo: cage.undoers.includes(this.editor), canReset: !cage.isAtRest }
      : null;
    if (JSON.stringify(state) !== this.told) this.listener.onChange(state);
    this.told = JSON.stringify(state);
  }
}
