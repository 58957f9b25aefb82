import type { Viewer } from "../viewer";
import { part } from "./dom";

/** Room for the header, and for a name above a head. A low window gives up less. */
const TOP_PX = 104;
const MOST_TOP_SHARE = 0.14;
const GAP_PX = 14;

/** Keeps the performers clear of the header and of the footer, however high that is. */
export function bindInsets({ stage }: Viewer): void {
  const footer = part("footer");
  const observer = new ResizeObserver(() => {
    if (footer.clientHeight === 0) return;
    stage.setInsets({
      top: Math.min(TOP_PX, MOST_TOP_SHARE * innerHeight),
      bottom: innerHeight - footer.getBoundingClientRect().top + GAP_PX,
    });
  });
  observer.observe(footer);
  observer.observe(document.body);
}
