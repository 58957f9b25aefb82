import type { Bytes, Receiver } from "./receiver";
import { report } from "./report";

/** Takes a card or a piece, and hands whole characters to the page. Returns whom to ask for theirs. */
export function collectAsset(receiver: Receiver, message: Bytes): number[] {
  const { sendersToAsk, arrived, forgotten, problem } = receiver.collectAsset(message);
  for (const name of forgotten) report({ type: "character", name, bytes: null });
  if (arrived) report({ type: "character", ...arrived }, [arrived.bytes.buffer]);
  if (problem !== "") {
    report({ type: "notice", topic: "character", text: `An avatar is shown as a skeleton: ${problem}.` });
  }
  return sendersToAsk;
}
