export const SAMPLE_RATE = 48_000;
export const PACKET_US = 20_000;
export const PACKET_SAMPLES = 960;
