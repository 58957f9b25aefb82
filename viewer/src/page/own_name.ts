// The name under which this browser joins rooms. Where storage is forbidden, it is not remembered.

const KEY = "telemesh.name";

export function loadOwnName(): string {
  try {
    return localStorage.getItem(KEY) ?? "";
  } catch {
    return "";
  }
}

export function storeOwnName(name: string): void {
  try {
    localStorage.setItem(KEY, name);
  } catch {
    // The name still holds until the page closes.
  }
}
