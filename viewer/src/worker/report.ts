import type { Report } from "../worker_interface";

/** Tells the page, and hands it what is in `transfer`. */
export function report(message: Report, transfer: Transferable[] = []): void {
  postMessage(message, transfer);
}
