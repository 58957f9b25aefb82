import type { Viewer } from "../viewer";
import { make, makeIcon, part, withCode } from "./dom";

/** Warnings above the stage, one for each topic. They stay until they are closed. */
export function bindNotices(viewer: Viewer): void {
  const list = part("notices");
  const texts = new Map<string, HTMLElement>();

  const add = (topic: string) => {
    const text = make("p", "");
    const close = make("button", "", makeIcon("close"));
    const notice = list.appendChild(make("div", "glass", makeIcon("alert"), text, close));
    close.title = "Close";
    close.onclick = () => {
      notice.remove();
      texts.delete(topic);
    };
    texts.set(topic, text);
    return text;
  };

  viewer.on("notice", (notice) => {
    if (notice) {
      (texts.get(notice.topic) ?? add(notice.topic)).replaceChildren(...withCode(notice.text));
    } else {
      list.replaceChildren();
      texts.clear();
    }
  });
}
