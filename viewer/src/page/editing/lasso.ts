import { make } from "../ui/dom";

/** A rectangle that a pointer draws over the page. */
export class Lasso {
  readonly pointerId: number;
  private readonly box = make("div", "lasso");

  constructor(private readonly press: PointerEvent) {
    this.pointerId = press.pointerId;
    this.stretchTo(press);
    document.body.append(this.box);
  }

  stretchTo({ clientX, clientY }: PointerEvent): void {
    Object.assign(this.box.style, {
      left: `${Math.min(clientX, this.press.clientX)}px`,
      top: `${Math.min(clientY, this.press.clientY)}px`,
      width: `${Math.abs(clientX - this.press.clientX)}px`,
      height: `${Math.abs(clientY - this.press.clientY)}px`,
    });
  }

  holds(x: number, y: number): boolean {
    const { left, top, right, bottom } = this.box.getBoundingClientRect();
    return x >= left && x <= right && y >= top && y <= bottom;
  }

  remove(): void {
    this.box.remove();
  }
}
