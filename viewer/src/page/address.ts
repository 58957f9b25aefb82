// What the page's own address says: which room, and with which token.

export interface RoomAddress {
  name: string;
  socketUrl: string;
  recordingUrl: string;
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Null for a page that no telemesh server serves. A proxy may put a prefix before the path. */
export function roomOfPage(): RoomAddress | null {
  const { protocol, origin, pathname } = location;
  const match = /^(.*)\/rooms\/([^/]+)\/?$/.exec(pathname) ?? /^(.*)\/$/.exec(pathname);
  if (!match || !protocol.startsWith("http")) return null;
  const [, prefix = "", name = "main"] = match;
  return {
    name: decoded(name),
    socketUrl: `${origin.replace("http", "ws")}${prefix}/rooms/${name}`,
    recordingUrl: `${origin}${prefix}/recordings/${name}`,
  };
}

/** A field in a link's fragment, which browsers never send to a server. */
export function fieldOfLink(link: string, name: "token" | "room"): string | null {
  const value = new RegExp(`[#&]${name}=([^&]*)`).exec(link)?.[1];
  return value === undefined ? null : decoded(value);
}

export const tokenOfLink = (link: string) => fieldOfLink(link, "token");

/** Lets a reload find the token again. */
export function putTokenInAddress(token: string): void {
  history.replaceState(null, "", `#token=${encodeURIComponent(token)}`);
}
