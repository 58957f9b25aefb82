import { Box3, type Group } from "three";

import { errorText } from "../error_text";
import { type Frame, type OrbitView, surfacesOf } from "../frame";
import type { Cell } from "../matches";
import type { Admission, Mode, Report, Transport } from "../worker_interface";
import { putTokenInAddress, type RoomAddress, tokenOfLink } from "./address";
import { readGltfScene } from "./avatar/gltf_scene";
import { sceneOfModel } from "./avatar/model_scene";
import { isCharacter, isMotion, MotionPlayer } from "./avatar/motion_player";
import { Wardrobe } from "./avatar/wardrobe";
import { Editing } from "./editing/editing";
import { Meters, type Readings } from "./meters";
import { loadOwnName, storeOwnName } from "./own_name";
import { fetchRecording } from "./recording";
import type { Look } from "./scene/look";
import { Stage } from "./scene/stage";
import { Loudspeaker } from "./sound/loudspeaker";
import { Microphone } from "./sound/microphone";
import { FIRST_STATE, NO_SOURCE, type State } from "./state";
import { type Send, startWorker } from "./worker_handle";

interface Events {
  state: State;
  /** Once for each frame, when it has been drawn. */
  frame: Frame;
  /** The stage has been drawn anew. */
  drawn: null;
  readings: Readings | null;
  /** Null withdraws all notices. */
  notice: { topic: string; text: string } | null;
}

function modeOf(frames: Frame[]): Mode | null {
  const has = (pattern: RegExp) => frames.some(({ track }) => pattern.test(track));
  if (has(/^pose$/)) return "poses";
  if (has(/light$/)) return "light";
  return has(/^(mesh|spectral)/) ? "full" : null;
}

/** Holds the state, and joins the worker to the stage and the sound. The controls act through it. */
export class Viewer {
  readonly stage: Stage;
  readonly editing: Editing;
  readonly loudspeaker = new Loudspeaker();
  private current: State;
  private token = tokenOfLink(location.hash) ?? "";
  private readonly send: Send;
  private readonly wardrobe: Wardrobe;
  /** While there is one, it takes the worker's place. */
  private player: MotionPlayer | null = null;
  private readonly microphone = new Microphone();
  private readonly meters = new Meters();
  private readonly orbitAnswers: ((view: OrbitView | null) => void)[] = [];
  private readonly listeners: { [Name in keyof Events]: ((event: Events[Name]) => void)[] } = {
    state: [],
    frame: [],
    drawn: [],
    readings: [],
    notice: [],
  };

  /** Throws where the browser has no WebGL 2. */
  constructor(canvas: HTMLCanvasElement, wasm: Uint8Array<ArrayBuffer>, room: RoomAddress | null) {
    this.current = { ...FIRST_STATE, room, ownName: loadOwnName() };
    this.wardrobe = new Wardrobe(wasm.slice(), () => this.stage.dress());
    this.stage = new Stage(canvas, {
      characterNamed: (name) => this.wardrobe.get(name),
      onTaken: (sender, distance) => this.send({ type: "taken", sender, distance }),
      onDrawn: (frames) => this.onDrawn(frames),
      onUnreadableImage: () => this.tell("image", "A texture cannot be decoded, and is left out."),
    });
    this.editing = new Editing(canvas, this.stage, {
      send: (sender, editor, edit) => this.send({ type: "edit", sender, editor, edit }),
      onChange: (editing) => this.update({ editing }),
    });
    this.send = startWorker(wasm, (report) => {
      if (!this.player || report.type === "orbit") this.onReport(report);
    });
  }

  get state(): State {
    return this.current;
  }

  on<Name extends keyof Events>(name: Name, listener: (event: Events[Name]) => void): void {
    this.listeners[name].push(listener);
  }

  /** Calls `listener` now, and at each change of the state. */
  watch(listener: (state: State) => void): void {
    this.on("state", listener);
    listener(this.current);
  }

  tell(topic: string, text: string): void {
    this.emit("notice", { topic, text });
  }

  /** Enters the page's room, or enters it again. */
  join(): void {
    const { room } = this.current;
    if (!room) return;
    this.closePlayer();
    this.send({ type: "join", admission: this.admission(room) });
    const link = this.current.link?.state === "open" ? this.current.link : { state: "connecting" as const };
    this.update({ source: { kind: "room", name: room.name }, link, hasToken: this.token !== "" });
  }

  joinWithToken(token: string): void {
    this.token = token;
    putTokenInAddress(token);
    this.join();
  }

  rename(ownName: string): void {
    storeOwnName(ownName);
    this.update({ ownName });
    if (this.current.source.kind === "room") this.join();
  }

  /** A character, a motion or both, with the files that a glTF names; or else a clip. */
  openFiles(files: File[]): void {
    const [first] = files;
    if (files.some((file) => isCharacter(file) || isMotion(file))) void this.openInPlayer(files);
    else if (first) this.open(first);
  }

  open(file: File): void {
    this.closePlayer();
    this.send({ type: "open", file });
    this.update({ source: { kind: "clip", name: file.name } });
  }

  async openRecording(): Promise<void> {
    const { room, isFetchingRecording } = this.current;
    if (!room || isFetchingRecording) return;
    this.update({ isFetchingRecording: true });
    try {
      const file = await fetchRecording(room, this.token);
      if (this.current.source.kind === "room") this.open(file);
    } catch (error) {
      this.tell("recording", `The recording cannot be fetched: ${errorText(error)}`);
    }
    this.update({ isFetchingRecording: false });
  }

  control(command: Transport): void {
    if (this.player) this.player.control(command);
    else this.send(command);
    if (command.type === "speed") this.update({ speed: command.factor });
    if (command.type === "loop") this.update({ isLooping: command.isOn });
  }

  /** To a clip of the motion graph. Null lets it roam. */
  steer(steeredClip: number | null): void {
    this.send({ type: "steer", clip: steeredClip });
    this.update({ steeredClip });
  }

  /** Overlays the two frames of a cell of the matrix. Null brings the performers back. */
  compare(cell: Cell | null): void {
    this.send({ type: "compare", cell });
  }

  setLook(look: Look): void {
    this.stage.setLook(look);
    this.update({ look });
  }

  /** Null lets the link decide. */
  pin(pinnedMode: Mode | null): void {
    this.send({ type: "pin", mode: pinnedMode });
    this.update({ pinnedMode });
  }

  showSkeletons(showsSkeletons: boolean): void {
    this.stage.showSkeletons(showsSkeletons);
    this.update({ showsSkeletons });
  }

  /** Browsers allow sound only in answer to a click or a key. */
  async listen(isListening: boolean): Promise<void> {
    this.update({ isListening });
    if (isListening) await this.loudspeaker.turnOn();
    else this.loudspeaker.turnOff();
    this.sendLatency();
  }

  async speak(): Promise<void> {
    const { room, microphone } = this.current;
    if (!room || microphone !== "off") return;
    this.update({ microphone: "starting" });
    try {
      const port = await this.microphone.open(() => this.onMicrophoneFailure("it was disconnected"));
      if (!port) return;
      this.send({ type: "speak", admission: this.admission(room), port }, [port]);
      this.update({ microphone: "on" });
    } catch (error) {
      this.onMicrophoneFailure(errorText(error));
    }
  }

  hush(): void {
    this.microphone.close();
    this.send({ type: "hush" });
    this.update({ microphone: "off" });
  }

  /** The camera with which `telemesh render` shows the first performer. */
  orbitView(yawDeg: number, pitchDeg: number, width: number, height: number): Promise<OrbitView | null> {
    const [frame] = this.stage.performers().flatMap((performer) => performer.frame ?? []);
    const box = new Box3();
    for (const { positions } of frame ? surfacesOf(frame) : []) box.union(new Box3().setFromArray(positions));
    if (box.isEmpty()) return Promise.resolve(null);
    this.send({ type: "orbit", box: [...box.min, ...box.max], yawDeg, pitchDeg, width, height });
    return new Promise((resolve) => this.orbitAnswers.push(resolve));
  }

  private async openInPlayer(files: File[]): Promise<void> {
    if (!this.player) {
      this.send({ type: "leave" });
      this.forgetSource();
      this.player = new MotionPlayer(this.wardrobe, (report) => this.onReport(report));
      this.update({ source: { kind: "clip", name: files[0]?.name ?? "" } });
    }
    const { player } = this;
    this.emit("notice", null);
    await player.open(files);
    if (player !== this.player || player.title === "") return;
    this.stage.resetView();
    this.update({ source: { kind: "clip", name: player.title }, unreadable: null });
  }

  private closePlayer(): void {
    this.player?.close();
    this.player = null;
  }

  private addCharacter(name: string, scene: Promise<Group>): void {
    this.wardrobe.add(name, scene).catch((error: unknown) => {
      this.tell("character", `An avatar is shown as a skeleton: ${errorText(error)}.`);
    });
  }

  private admission({ socketUrl }: RoomAddress): Admission {
    return { url: socketUrl, token: this.token, name: this.current.ownName };
  }

  private sendLatency(): void {
    this.send({ type: "listen", latencyMs: this.current.isListening ? this.loudspeaker.latencyMs : null });
  }

  private emit<Name extends keyof Events>(name: Name, event: Events[Name]): void {
    for (const listener of this.listeners[name]) listener(event);
  }

  private update(change: Partial<State>): void {
    this.current = { ...this.current, ...change };
    this.emit("state", this.current);
  }

  private onDrawn(frames: Frame[]): void {
    const shown = this.stage.performers().flatMap(({ frame }) => frame ?? []);
    const hasPicture = shown.length > 0;
    const cameraCount = Math.max(0, ...shown.map(({ mosaic }) => mosaic?.tiles.length ?? 0));
    const mode = modeOf(shown);
    const { current } = this;
    if (hasPicture !== current.hasPicture || cameraCount !== current.cameraCount || mode !== current.mode) {
      this.update({ hasPicture, cameraCount, mode });
    }
    if (!this.current.hasSkeletons && frames.some(({ figures }) => figures.length > 0)) {
      this.update({ hasSkeletons: true });
    }
    for (const frame of frames) {
      this.meters.onDrawn(frame);
      this.emit("frame", frame);
    }
    this.emit("drawn", null);
  }

  private onMicrophoneFailure(reason: string): void {
    this.hush();
    this.tell("microphone", `The microphone is off: ${reason}`);
  }

  private forgetSource(): void {
    this.microphone.close();
    this.loudspeaker.silence();
    this.editing.keepOnly([]);
    this.stage.clear();
    this.wardrobe.clear();
    this.meters.restart();
    this.emit("readings", null);
    this.emit("notice", null);
    this.update(NO_SOURCE);
    this.setLook({ ...this.current.look, camera: null });
  }

  private onReport(report: Report): void {
    switch (report.type) {
      case "reset":
        this.forgetSource();
        break;
      case "link":
        if (report.link.state === "refused") this.hush();
        if (report.link.state === "open" && !report.link.maySend) this.editing.keepOnly([]);
        if (report.link.state === "open" && report.link.adapts) this.stage.prepareForPoses();
        this.update({ link: report.link });
        break;
      case "roster":
        this.update({ viewers: report.viewers, viewerNames: report.names });
        break;
      case "people":
        this.stage.setPeople(report.people);
        this.editing.keepOnly(report.people.map(({ sender }) => sender));
        this.update({ people: report.people });
        break;
      case "frame":
        this.stage.offer(report.frame);
        break;
      case "character":
        if (report.bytes) this.addCharacter(report.name, readGltfScene(report.bytes.buffer, []));
        else this.wardrobe.remove(report.name);
        break;
      case "character-model":
        this.addCharacter(report.name, sceneOfModel(report.model));
        break;
      case "cage":
        this.editing.show(report.sender, report.cage);
        break;
      case "offstage":
        this.stage.hide(report.sender);
        break;
      case "clip":
        this.update({ clip: report.clip });
        break;
      case "position":
        this.update({
          timeUs: report.timeUs,
          isPlaying: report.isPlaying,
          graphClip: report.graphClip ?? null,
        });
        break;
      case "compared":
        this.update({ comparison: report.comparison });
        break;
      case "traffic":
        this.emit("readings", this.meters.read(report.bitsPerSecond));
        // It changes with the device, as when headphones connect.
        if (this.current.isListening) this.sendLatency();
        break;
      case "sound":
        this.loudspeaker.play(report.sender, report.samples, report.atMs);
        break;
      case "silence":
        this.loudspeaker.silence();
        break;
      case "microphone-failed":
        this.onMicrophoneFailure(report.message);
        break;
      case "orbit":
        this.orbitAnswers.shift()?.(report.view);
        break;
      case "notice":
        this.tell(report.topic, report.text);
        break;
      case "unreadable":
        this.update({ unreadable: report.message });
        break;
      case "broken":
        this.update({ broken: `The decoder does not run: ${report.message}` });
        break;
    }
  }
}
