import type { Link } from "../../worker_interface";
import { tokenOfLink } from "../address";
import type { State } from "../state";
import type { Viewer } from "../viewer";
import { button, input, make, onSubmit, part, setIcon, setText } from "./dom";

interface Status {
  /** For tests and style sheets. */
  name: string;
  icon: "wait" | "people" | "lock" | "open" | "alert" | "sound";
  title: string;
  text?: string;
  command?: string;
  action?: "token" | "open" | "retry";
  isTrouble?: boolean;
}

function refusal({ code, message }: Extract<Link, { state: "refused" }>, hasToken: boolean): Status {
  if (code !== "token") {
    const title = "The server turned this page away";
    return { name: "refused", icon: "alert", title, text: message, action: "retry", isTrouble: true };
  }
  const text = "Paste the token or the link that the server printed when it started.";
  return hasToken
    ? {
        name: "token-wrong",
        icon: "lock",
        title: "That token does not open this room",
        text,
        action: "token",
        isTrouble: true,
      }
    : { name: "token-needed", icon: "lock", title: "This room needs a token", text, action: "token" };
}

function roomStatus({ link, room, people, hasPicture, hasToken }: State): Status | null {
  if (!link || link.state === "connecting") return { name: "connecting", icon: "wait", title: "Connecting" };
  if (link.state === "refused") return refusal(link, hasToken);
  if (link.state === "lost") {
    const title = link.isBusy ? "The server is full" : "No connection to the server";
    return { name: "lost", icon: "wait", title, text: "This page keeps trying by itself.", isTrouble: true };
  }
  if (hasPicture) return null;
  if (people.some(({ place }) => place))
    return { name: "loading", icon: "wait", title: "Waiting for a picture" };
  return {
    name: "empty",
    icon: "people",
    title: "Nobody is on stage",
    text: "Performers appear here as soon as they send to this room:",
    command: `telemesh send TAKE ${room?.socketUrl ?? "URL"}`,
  };
}

function clipStatus({ unreadable, clip, people }: State): Status | null {
  if (unreadable !== null) {
    const title = "This file cannot be played";
    return { name: "unreadable", icon: "alert", title, text: unreadable, action: "open", isTrouble: true };
  }
  if (!clip) return { name: "loading", icon: "wait", title: "Opening" };
  if (people.length === 0 || people.some(({ place }) => place)) return null;
  return { name: "sound-only", icon: "sound", title: "This clip has only sound" };
}

/** Null while the stage speaks for itself. */
function statusOf(state: State): Status | null {
  if (state.broken !== null) {
    return {
      name: "broken",
      icon: "alert",
      title: "The viewer cannot run",
      text: state.broken,
      isTrouble: true,
    };
  }
  switch (state.source.kind) {
    case "room":
      return roomStatus(state);
    case "clip":
      return clipStatus(state);
    case "none":
      return {
        name: "idle",
        icon: "open",
        title: "Play a clip",
        text: "Drop a .tmv file on this page, or a character (.glb) and a motion (.bvh).",
        action: "open",
      };
  }
}

let shown = "";

/** The card in the middle, which says why there is nothing to see. */
export function showStatus(state: State): void {
  const status = statusOf(state);
  if (JSON.stringify(status) === shown) return;
  shown = JSON.stringify(status);
  const card = part("status");
  card.hidden = !status;
  card.dataset.state = status?.name ?? "";
  document.body.classList.toggle("interrupted", status !== null);
  if (!status) return;

  const { icon, title, text = "", command, action, isTrouble = false } = status;
  card.classList.toggle("waiting", icon === "wait");
  card.classList.toggle("trouble", isTrouble);
  setIcon("status-icon", icon);
  setText(part("status-title"), title);
  part("status-text").replaceChildren(text, command ? make("code", "", command) : "");
  part("token-form").hidden = action !== "token";
  button("status-open").hidden = action !== "open";
  button("status-retry").hidden = action !== "retry";
  if (action === "token") input("token").select();
}

export function bindStatus(viewer: Viewer): void {
  button("status-retry").onclick = () => viewer.join();
  onSubmit("token-form", () => {
    const text = input("token").value.trim();
    viewer.joinWithToken(tokenOfLink(text) ?? text);
  });
  viewer.watch(showStatus);
}
