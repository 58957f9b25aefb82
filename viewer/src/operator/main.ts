// The operator's page. It keeps no state of the shoot: it shows what the master last said.

import { fieldOfLink, tokenOfLink } from "../page/address";
import { button, input, onSubmit } from "../page/ui/dom";
import { RoomLink } from "../worker/room_link";
import { cameraCards } from "./camera_cards";
import { floorPlan } from "./floor_plan";
import { showHeading } from "./heading";
import { showDesk, showLink } from "./link_status";
import { nodeCommand } from "./node_command";
import { Pictures } from "./pictures";
import { preparation } from "./preparation";
import type { Command, Shoot } from "./shoot";
import { takeBar } from "./take_bar";
import { takeList } from "./take_list";
import { showRefusal, warnings } from "./warnings";

const prefix = location.pathname.replace(/\/[^/]*\/?$/, "");
const room = encodeURIComponent(fieldOfLink(location.hash, "room") ?? "main");
const socketUrl = `${location.origin.replace("http", "ws")}${prefix}/rooms/${room}`;
let token = tokenOfLink(location.hash) ?? "";

function order(command: Command): void {
  showRefusal("");
  link.say(command);
}

const pictures = new Pictures();
const panels = [
  (shoot: Shoot) => showHeading(shoot, prefix),
  warnings(),
  cameraCards(pictures, order),
  nodeCommand(),
  floorPlan(pictures),
  preparation(pictures, order),
  takeList(order),
  takeBar(order),
];

const link = new RoomLink(socketUrl, {
  hello: () => ({ role: "operator", token }),
  onLink: (state) => showLink(state, token !== ""),
  onMessage: (bytes) => pictures.onMessage(bytes),
  onOther: (fields) => {
    if (fields.type === "refused") showRefusal(String(fields.message));
    if (fields.type !== "shoot") return;
    showDesk();
    // The master that served this page wrote it.
    for (const show of panels) show(fields as unknown as Shoot);
  },
});

function connectAnew(): void {
  showLink({ state: "connecting" }, token !== "");
  link.reconnect();
}

button("status-retry").onclick = connectAnew;
onSubmit("token-form", () => {
  const text = input("token").value.trim();
  token = tokenOfLink(text) ?? text;
  history.replaceState(null, "", `#token=${encodeURIComponent(token)}&room=${room}`);
  connectAnew();
});
// A link that differs only in its fragment does not load the page again by itself.
window.onhashchange = () => location.reload();
