import type { Group } from "three";

import type { Bytes } from "../../wasm_module";
import { Character } from "./character";
import { Puppeteer } from "./puppeteer";

/** The characters that the page has, by the names that performers ask for. */
export class Wardrobe {
  private readonly characters = new Map<string, Character>();
  /** The newest attempt for each name. */
  private readonly attempts = new Map<string, object>();
  private started: Promise<Puppeteer> | null = null;

  constructor(
    private readonly wasm: Bytes,
    private readonly onChange: () => void,
  ) {}

  /** It starts when it is first needed, which a viewer of meshes never does. */
  puppeteer(): Promise<Puppeteer> {
    this.started ??= WebAssembly.compile(this.wasm).then((module) => new Puppeteer(module));
    return this.started;
  }

  get(name: string): Character | null {
    return this.characters.get(name) ?? null;
  }

  /** If that fails, an earlier one of the name stays. */
  async add(name: string, reading: Promise<Group>): Promise<void> {
    const attempt = {};
    this.attempts.set(name, attempt);
    const [scene, puppeteer] = await Promise.all([reading, this.puppeteer()]);
    if (this.attempts.get(name) !== attempt) return;
    const character = new Character(scene, puppeteer);
    const earlier = this.get(name);
    this.characters.set(name, character);
    this.onChange();
    earlier?.dispose();
  }

  remove(name: string): void {
    const character = this.get(name);
    this.attempts.delete(name);
    this.characters.delete(name);
    this.onChange();
    character?.dispose();
  }

  clear(): void {
    for (const name of [...this.attempts.keys()]) this.remove(name);
  }
}
