import { errorText } from "../error_text";
import { buffersOf } from "../model";
import type { Bytes, Receiver } from "./receiver";
import { report } from "./report";

function tellOfBareAvatar(problem: string): void {
  report({ type: "notice", topic: "character", text: `An avatar is shown as a skeleton: ${problem}.` });
}

/** Hands the page a character that is a coded model. */
export function showCharacter(receiver: Receiver, name: string, bytes: Bytes): void {
  try {
    const model = receiver.decodeCharacter(bytes);
    report({ type: "character-model", name, model }, buffersOf(model));
  } catch (error) {
    tellOfBareAvatar(errorText(error));
  }
}

/** Takes a card or a piece, and hands whole GLB characters to the page. Returns whom to ask for theirs. */
export function collectAsset(receiver: Receiver, message: Bytes): number[] {
  const { sendersToAsk, arrived, forgotten, problem } = receiver.collectAsset(message);
  for (const name of forgotten) report({ type: "character", name, bytes: null });
  if (arrived) report({ type: "character", ...arrived }, [arrived.bytes.buffer]);
  if (problem !== "") tellOfBareAvatar(problem);
  return sendersToAsk;
}
