import type { Bytes } from "./receiver";

const SEQUENCE_PARAMETER_SET = 7;

/** Whether this browser claims to decode the baseline profile. */
export async function canDecodeH264(): Promise<boolean> {
  try {
    const { supported } = await VideoDecoder.isConfigSupported({ codec: "avc1.42c01f" });
    return supported === true;
  } catch {
    return false;
  }
}

/** The codec string for a key frame in Annex B: its profile, constraints and level. */
export function codecOf(keyFrame: Bytes): string | null {
  for (let i = 0; i + 6 < keyFrame.length; ++i) {
    const isStartCode = keyFrame[i] === 0 && keyFrame[i + 1] === 0 && keyFrame[i + 2] === 1;
    if (isStartCode && ((keyFrame[i + 3] ?? 0) & 0x1f) === SEQUENCE_PARAMETER_SET) {
      const hex = (byte: number) => byte.toString(16).padStart(2, "0");
      return `avc1.${Array.from(keyFrame.subarray(i + 4, i + 7), hex).join("")}`;
    }
  }
  return null;
}
