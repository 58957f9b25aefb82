import { button, part, setText } from "../page/ui/dom";
import type { Shoot } from "./shoot";

const commandWith = (link: string) => `telemesh node '${link.replace(/'/g, "'\\''")}' --source SOURCE`;

async function copyText(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const fill = (event: ClipboardEvent) => {
      event.clipboardData?.setData("text/plain", text);
      event.preventDefault();
    };
    document.addEventListener("copy", fill);
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- Plain HTTP has no other way.
    const isCopied = document.execCommand("copy");
    document.removeEventListener("copy", fill);
    return isCopied;
  }
}

/** How to start a node. The token goes to the clipboard only, since others may see the screen. */
export function nodeCommand(): (shoot: Shoot) => void {
  const copy = button("copy-node-command");
  const outcome = part("copy-outcome");
  copy.onblur = () => setText(outcome, "");
  return ({ node_link: link }) => {
    setText(part("node-command"), commandWith(link.replace(/([#?]).*/, "$1…")));
    copy.onclick = async () => {
      const isCopied = await copyText(commandWith(link));
      setText(outcome, isCopied ? "Copied, with the token." : "Not copied. Use the line that the master printed.");
    };
  };
}
