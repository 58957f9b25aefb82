import { SAMPLE_RATE } from "../../audio_format";
import { scriptUrl } from "../worker_handle";

const CONSTRAINTS = { channelCount: 1, echoCancellation: true, noiseSuppression: true };

export function canSpeak(): boolean {
  return "AudioEncoder" in window && "mediaDevices" in navigator;
}

/** At our rate if the browser converts to that. Firefox refuses any but the device's own. */
function sourceOf(stream: MediaStream): [AudioContext, AudioNode] {
  const context = new AudioContext({ sampleRate: SAMPLE_RATE });
  try {
    return [context, context.createMediaStreamSource(stream)];
  } catch {
    void context.close();
    const own = new AudioContext();
    return [own, own.createMediaStreamSource(stream)];
  }
}

async function cutIntoPackets(source: AudioNode, context: AudioContext): Promise<MessagePort> {
  const url = scriptUrl(WORKLET_SOURCE);
  await context.audioWorklet.addModule(url).finally(() => URL.revokeObjectURL(url));
  const cutter = new AudioWorkletNode(context, "packet-cutter", {
    numberOfOutputs: 0,
    channelCount: 1,
    channelCountMode: "explicit",
  });
  source.connect(cutter);
  const { port1, port2 } = new MessageChannel();
  cutter.port.postMessage(port1, [port1]);
  return port2;
}

/** The device's microphone. It records only between `open` and `close`. */
export class Microphone {
  private use: AbortController | null = null;

  /** The port that delivers its packets, or null if it was closed while it opened. */
  async open(onEnded: () => void): Promise<MessagePort | null> {
    this.close();
    const { signal } = (this.use = new AbortController());
    const isClosed = () => signal.aborted;
    const stream = await navigator.mediaDevices.getUserMedia({ audio: CONSTRAINTS });
    const stop = () => stream.getTracks().forEach((track) => track.stop());
    if (isClosed()) {
      stop();
      return null;
    }
    signal.addEventListener("abort", stop);
    for (const track of stream.getTracks()) track.addEventListener("ended", onEnded, { signal });
    const [context, source] = sourceOf(stream);
    signal.addEventListener("abort", () => void context.close());
    const port = await cutIntoPackets(source, context);
    return isClosed() ? null : port;
  }

  close(): void {
    this.use?.abort();
    this.use = null;
  }
}
