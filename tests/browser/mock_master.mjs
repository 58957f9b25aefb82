// Stands in for a master, for states that simulated cameras never reach. The page is the program's own.

/** A camera in good order, as docs/protocol.md describes one. */
export function mockCamera(name, changes = {}) {
  return {
    name,
    device: "Mock",
    state: "connected",
    is_calibrated: true,
    has_background: true,
    frames_per_second: 30,
    is_synchronized: true,
    clock_doubt_ms: 0.3,
    drift_ppm: 12,
    skew_ms: 4.2,
    dropped: 0,
    unsent: 0,
    exposure: "none",
    disk_minutes: 400,
    recorded: null,
    position: null,
    direction: null,
    color: "#5fa0ff",
    trouble: "",
    ...changes,
  };
}

/**
 * Answers the page's sockets from its next load on. Change `shoot` to change what the page is told;
 * `nextCommand()` gives what the page says, in order.
 */
export async function mockMaster(page, changes) {
  const shoot = {
    type: "shoot",
    folder: "shoot",
    is_live: false,
    viewer_link: "",
    node_link: "ws://master/rooms/main#token=secret",
    cameras: [],
    disk_minutes: 95,
    plan: null,
    take: null,
    takes: [],
    task: null,
    outcome: null,
    warnings: [],
    ...changes,
  };
  const commands = [];
  let socket;
  let onCommand = () => {};
  await page.routeWebSocket(/\/rooms\//, (opened) => {
    socket = opened;
    socket.onMessage((text) => {
      const fields = JSON.parse(text);
      if (fields.type === "hello") {
        socket.send(JSON.stringify({ type: "welcome", version: 1, may_send: true }));
      } else if (fields.type !== "ping") {
        commands.push(fields);
        onCommand();
      }
    });
  });
  const timer = setInterval(() => socket?.send(JSON.stringify(shoot)), 100);
  page.on("close", () => clearInterval(timer));

  return {
    shoot,
    async nextCommand() {
      if (commands.length === 0) await new Promise((resolve) => (onCommand = resolve));
      return commands.shift();
    },
    sendPicture(kind, camera, bytes) {
      const name = Buffer.from(camera);
      socket.send(Buffer.concat([Buffer.alloc(40), Buffer.from([kind, name.length]), name, bytes]));
    },
  };
}
