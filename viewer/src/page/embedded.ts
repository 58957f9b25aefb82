// The bytes that travel inside the HTML file.

function takeBytes(holder: Element): Uint8Array<ArrayBuffer> {
  const text = atob(holder.textContent);
  holder.remove();
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; ++i) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** The WebAssembly module. It can be taken once. */
export function takeReceiver(): Uint8Array<ArrayBuffer> {
  const holder = document.getElementById("receiver");
  if (!holder) throw new Error("This page is incomplete. Copy it again.");
  return takeBytes(holder);
}

/** The clip that `telemesh convert` put in the page. It can be taken once. */
export function takeClip(): File | null {
  const holders = [...document.querySelectorAll<HTMLElement>("script.clip")];
  if (holders.length === 0) return null;
  try {
    const pieces = holders.map((holder) => new Blob([takeBytes(holder)]));
    return new File(pieces, holders[0]?.dataset.name ?? "Clip");
  } catch {
    throw new Error("The clip in this page is damaged. Copy the page again.");
  }
}
