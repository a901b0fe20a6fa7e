/** Text enters the page only as text nodes, never as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

export function button(label: string, title: string, onClick: () => void): HTMLButtonElement {
  return element("button", { type: "button", title, onclick: onClick }, label);
}

export function checkbox(label: string, checked: boolean, onChange: (checked: boolean) => void): HTMLLabelElement {
  const box = element("input", { type: "checkbox", checked, onchange: () => onChange(box.checked) });
  return element("label", {}, box, label);
}

/** A button that opens a small panel. */
export function menu(label: string, ...content: Node[]): HTMLDetailsElement {
  return element(
    "details",
    { name: "menu" },
    element("summary", {}, label),
    element("div", { className: "menu" }, ...content),
  );
}
