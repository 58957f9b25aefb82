import { input, part, setIcon, setText } from "../page/ui/dom";
import type { Link } from "../worker_interface";

interface Status {
  /** For tests and style sheets. */
  name: string;
  icon: "wait" | "lock" | "alert";
  title: string;
  text: string;
}

function statusOf(link: Link, hasToken: boolean): Status {
  if (link.state === "lost") {
    const title = link.isBusy ? "The master is full" : "No connection to the master";
    const text = "This page keeps trying by itself. Nodes that are recording go on.";
    return { name: "lost", icon: "wait", title, text };
  }
  if (link.state !== "refused") return { name: "connecting", icon: "wait", title: "Connecting", text: "" };
  if (link.code !== "token") {
    return { name: "refused", icon: "alert", title: "The master turned this page away", text: link.message };
  }
  const text = "Paste the operator's link that the master printed, or the token for sending.";
  return hasToken
    ? { name: "token-wrong", icon: "lock", title: "That token cannot run the shoot", text }
    : { name: "token-needed", icon: "lock", title: "Running the shoot needs a token", text };
}

function cover(status: Status | null): void {
  const card = part("status");
  card.hidden = !status;
  card.dataset.state = status?.name ?? "";
  // What is shown behind the card is stale, and its buttons would do nothing.
  part("desk").inert = status !== null;
  document.body.classList.toggle("interrupted", status !== null);
}

/** The card that stands before the page until the master has told of the shoot. */
export function showLink(link: Link, hasToken: boolean): void {
  const status = statusOf(link, hasToken);
  cover(status);
  part("status").classList.toggle("waiting", status.icon === "wait");
  part("status").classList.toggle("trouble", !["connecting", "token-needed"].includes(status.name));
  setIcon("status-icon", status.icon);
  setText(part("status-title"), status.title);
  setText(part("status-text"), status.text);
  document.title = status.title;
  part("status-retry").hidden = status.name !== "refused";
  part("token-form").hidden = status.icon !== "lock";
  if (status.icon === "lock") input("token").select();
}

export function showDesk(): void {
  cover(null);
  part("desk").hidden = false;
}
