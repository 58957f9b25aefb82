/** Changes the rate of a stream of samples, along a cubic through the four nearest. */
export class Resampler {
  private readonly step: number;
  private readonly last: [number, number, number, number] = [0, 0, 0, 0];
  /** Of the next sample out, between the middle two of those. */
  private place = 0;

  constructor(rateIn: number, rateOut: number) {
    this.step = rateIn / rateOut;
  }

  add(sample: number, emit: (sample: number) => void): void {
    this.last.copyWithin(0, 1)[3] = sample;
    const [a, b, c, d] = this.last;
    for (; this.place < 1; this.place += this.step) {
      const t = this.place;
      emit(b + (t / 2) * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a))));
    }
    this.place -= 1;
  }
}
