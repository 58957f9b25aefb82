import { element, part, setText } from "../page/ui/dom";
import { diskMinutes, LOW_DISK_MINUTES, type Shoot } from "./shoot";
import { minutesText } from "./wording";

/** `prefix` is what a proxy puts before the master's paths. */
export function showHeading(shoot: Shoot, prefix: string): void {
  setText(part("title"), shoot.folder);
  const minutes = diskMinutes(shoot);
  part("disk").hidden = minutes === null;
  part("disk").classList.toggle("bad", (minutes ?? Infinity) < LOW_DISK_MINUTES);
  setText(part("disk-minutes"), minutesText(minutes));

  const link = element("room-link", HTMLAnchorElement);
  link.hidden = !shoot.is_live || !shoot.viewer_link.startsWith("/");
  if (!link.hidden) link.href = location.origin + prefix + shoot.viewer_link;
}
