import type { Cage } from "../cage";
import type { Vector } from "../frame";
import type { FrameHost } from "./frame_decoder";
import type { CageState, Message, RestCage } from "./receiver";
import { report } from "./report";

const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const dot = (a: Vector, b: Vector) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** Without the diagonals of rectangles, which would only clutter it. */
function edgesOf({ points, triangles }: RestCage): Cage["edges"] {
  const edges = new Map<string, { ends: [number, number]; faces: number; rightAngles: number }>();
  for (const [first, second, third] of triangles) {
    const turns: Vector[] = [
      [first, second, third],
      [second, third, first],
      [third, first, second],
    ];
    for (const [from, to, opposite] of turns) {
      const ends: [number, number] = [Math.min(from, to), Math.max(from, to)];
      const edge = edges.get(ends.join()) ?? { ends, faces: 0, rightAngles: 0 };
      const sideTo = (end: number) => minus(points[end] ?? [0, 0, 0], points[opposite] ?? [0, 0, 0]);
      const [u, v] = [sideTo(from), sideTo(to)];
      ++edge.faces;
      if (dot(u, v) ** 2 < 1e-6 * dot(u, u) * dot(v, v)) ++edge.rightAngles;
      edges.set(ends.join(), edge);
    }
  }
  return [...edges.values()].filter(({ faces, rightAngles }) => rightAngles < faces).map(({ ends }) => ends);
}

/** Tells the page of one sender's cage. Its methods throw for damage. */
export class CageTrack {
  private state: CageState | null = null;
  private rest: { name: string; points: Vector[]; edges: Cage["edges"] } | null = null;

  constructor(
    private readonly sender: number,
    private readonly host: FrameHost,
  ) {}

  push(message: Message): void {
    this.state = this.host.receiver.readCageState(message);
    this.tell();
  }

  onAsset(): void {
    if (this.state?.name !== this.rest?.name) this.tell();
  }

  private tell(): void {
    if (!this.state) return;
    const { name, moved, holders, undoers } = this.state;
    if (this.rest?.name !== name) {
      this.host.want(this.sender, name);
      const bytes = this.host.asset(name);
      if (!bytes) return;
      const rest = this.host.receiver.readCage(bytes);
      this.rest = { name, points: rest.points, edges: edgesOf(rest) };
    }
    const places = new Map(moved);
    const points = this.rest.points.map((point, index) => places.get(index) ?? point);
    const { edges } = this.rest;
    const cage = { points, edges, holders: new Map(holders), undoers, isAtRest: moved.length === 0 };
    report({ type: "cage", sender: this.sender, cage });
  }
}
