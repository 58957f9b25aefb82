// Text only ever enters the page as text nodes, since names come from strangers.

/** An element of index.html. */
export function element<Kind extends Element>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`The page lacks its element "${id}".`);
  return found;
}

export const part = (id: string) => element(id, HTMLElement);
export const button = (id: string) => element(id, HTMLButtonElement);
export const input = (id: string) => element(id, HTMLInputElement);

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className !== "") made.className = className;
  made.append(...children);
  return made;
}

/** `name` is of a symbol in icons.svg. */
export function makeIcon(name: string): SVGElement {
  const namespace = "http://www.w3.org/2000/svg";
  const icon = document.createElementNS(namespace, "svg");
  icon.appendChild(document.createElementNS(namespace, "use")).setAttribute("href", `#i-${name}`);
  return icon;
}

/** Leaves an icon alone if it is right, since replacing it would swallow a click in progress. */
export function setIcon(id: string, name: string): void {
  const { href } = element(id, SVGUseElement);
  if (href.baseVal !== `#i-${name}`) href.baseVal = `#i-${name}`;
}

export function setText(target: Element, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

export function setPressed(target: Element, isPressed: boolean): void {
  target.setAttribute("aria-pressed", String(isPressed));
}

/** Sets what stands between backticks as code. */
export function withCode(text: string): (Node | string)[] {
  return text.split("`").map((piece, i) => (i % 2 === 1 ? make("code", "", piece) : piece));
}

export function onSubmit(id: string, action: () => void): void {
  part(id).addEventListener("submit", (event) => {
    event.preventDefault();
    action();
  });
}
