import type { RoomAddress } from "./address";

/** Downloads the `.tmv` that a room plays. */
export async function fetchRecording(room: RoomAddress, token: string): Promise<File> {
  const headers: HeadersInit = token === "" ? {} : { Authorization: `Bearer ${token}` };
  const response = await fetch(room.recordingUrl, { headers });
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  return new File([await response.blob()], room.name);
}
