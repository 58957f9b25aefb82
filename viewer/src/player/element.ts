// <telemesh-player>: the viewer's page in a frame, so that its keys and styles stay its own.

import type { TelemeshPlayer } from "./index";

/** The viewer's HTML, which build.mjs puts in. */
declare const VIEWER_PAGE: string;

/** What is used here of page/scripting.ts. */
interface Scripting {
  open(clip: Blob, name: string): void;
  onState(listener: () => void): void;
  state(): {
    clip: { durationUs: number; graphClips?: string[] } | null;
    timeUs: number;
    isPlaying: boolean;
    unreadable: string | null;
    broken: string | null;
  };
  play(): void;
  pause(): void;
  seek(timeUs: number): void;
  steer(name: string | null): void;
}

const STYLE = `
  :host { display: block; aspect-ratio: 4 / 3; }
  :host([hidden]) { display: none; }
  iframe { display: block; width: 100%; height: 100%; border: 0; }`;

class Player extends HTMLElement implements TelemeshPlayer {
  static readonly observedAttributes = ["src", "room"];
  private readonly root = this.attachShadow({ mode: "open" });
  private viewer: Scripting | undefined;
  private loading = new AbortController();

  constructor() {
    super();
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLE);
    this.root.adoptedStyleSheets = [sheet];
  }

  get currentTime(): number {
    return (this.viewer?.state().timeUs ?? 0) / 1e6;
  }

  set currentTime(seconds: number) {
    this.viewer?.seek(1e6 * seconds);
  }

  get duration(): number {
    return (this.viewer?.state().clip?.durationUs ?? NaN) / 1e6;
  }

  get paused(): boolean {
    return !this.viewer?.state().isPlaying;
  }

  get clips(): string[] {
    return this.viewer?.state().clip?.graphClips ?? [];
  }

  play(): void {
    this.viewer?.play();
  }

  pause(): void {
    this.viewer?.pause();
  }

  steer(clip: string | null): void {
    this.viewer?.steer(clip);
  }

  connectedCallback(): void {
    this.reload();
  }

  disconnectedCallback(): void {
    this.reload();
  }

  attributeChangedCallback(): void {
    this.reload();
  }

  /** Several changes in a row load once. */
  private reload(): void {
    this.loading.abort();
    const { signal } = (this.loading = new AbortController());
    this.viewer = undefined;
    this.root.replaceChildren();
    Promise.resolve()
      .then(() => (signal.aborted || !this.isConnected ? undefined : this.load(signal)))
      .catch((error: unknown) => {
        const message = error instanceof Error ? error.message : String(error);
        if (!signal.aborted) this.dispatchEvent(new ErrorEvent("error", { message }));
      });
  }

  private async load(signal: AbortSignal): Promise<void> {
    const address = this.getAttribute("room") ?? this.getAttribute("src");
    if (!address) return;
    const url = new URL(address, document.baseURI);
    const frame = document.createElement("iframe");
    frame.title = this.getAttribute("name") ?? url.pathname.replace(/^.*\/|\.tmv$/g, "");
    frame.allow = "fullscreen; microphone; xr-spatial-tracking";
    if (this.hasAttribute("room")) {
      if (!/^https?:$/.test(url.protocol)) throw new Error("room takes the http or https link of a room.");
      frame.src = url.href;
      this.root.append(frame);
      return;
    }
    frame.srcdoc = VIEWER_PAGE;
    const ready = new Promise((resolve) => frame.addEventListener("load", resolve));
    this.root.append(frame);
    const response = await fetch(url, { signal });
    if (!response.ok) throw new Error(`${url.pathname}: the server answered ${response.status}.`);
    const [clip] = await Promise.all([response.blob(), ready]);
    const viewer = (frame.contentWindow as { telemesh?: Scripting } | null)?.telemesh;
    if (!viewer) throw new Error("The viewer cannot run here. It needs WebGL 2, and its own script.");
    viewer.open(clip, frame.title);
    await new Promise<void>((resolve, reject) => {
      viewer.onState(() => {
        if (this.viewer) return;
        const { clip: opened, unreadable, broken } = viewer.state();
        const failure = unreadable ?? broken;
        if (failure !== null) reject(new Error(failure));
        else if (opened) resolve();
      });
    });
    signal.throwIfAborted();
    this.viewer = viewer;
    this.dispatchEvent(new Event("load"));
  }
}

if (!customElements.get("telemesh-player")) customElements.define("telemesh-player", Player);
