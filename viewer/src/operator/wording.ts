/** "1:05", or "1:02:05". */
export function clockText(seconds: number): string {
  const whole = Math.max(0, Math.floor(seconds));
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const padded = (count: number) => String(count).padStart(2, "0");
  return `${hours > 0 ? `${hours}:${padded(minutes)}` : minutes}:${padded(whole % 60)}`;
}

/** Rounded down, so that it never promises too much. */
export function minutesText(minutes: number | null): string {
  if (minutes === null) return "–";
  return minutes < 600 ? `${Math.floor(minutes)} min` : `${Math.floor(minutes / 60)} h`;
}
