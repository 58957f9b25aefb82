import type { Command, Report } from "../worker_interface";

export type Send = (command: Command, transfer?: Transferable[]) => void;

export function scriptUrl(source: string): string {
  return URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
}

/** Starts the worker that decodes, and returns the way to command it. */
export function startWorker(wasm: Uint8Array<ArrayBuffer>, onReport: (report: Report) => void): Send {
  const worker = new Worker(scriptUrl(WORKER_SOURCE));
  worker.onmessage = ({ data }: MessageEvent<Report>) => onReport(data);
  worker.onerror = ({ message }) => onReport({ type: "broken", message: message || "its worker stopped" });
  const send: Send = (command, transfer = []) => worker.postMessage(command, transfer);
  send({ type: "start", wasm }, [wasm.buffer]);
  return send;
}
