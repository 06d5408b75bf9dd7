/** Short ways to find and make elements. Whatever is given as a string stays text. */

export const $ = (selector) => document.querySelector(selector);
export const $$ = (selector) => [...document.querySelectorAll(selector)];

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child) => child !== null && child !== undefined));
  return element;
}

/** Gives a menu these choices, each [value, text]. A value that is none of them is added. */
export function fill(menu, choices, value) {
  const all = choices.some(([known]) => known === value) ? choices : [...choices, [value, value]];
  menu.replaceChildren(...all.map(([value, text]) => make("option", { value }, text)));
  menu.value = value;
  return menu;
}

/** What is being typed is never overwritten. */
export function put(field, value) {
  if (field !== document.activeElement || field.tagName === "SELECT") field.value = value;
}

/** Redraws a part of the page, and gives the focus back to the control with the same label. */
export function redraw(parent, ...children) {
  const label = parent.contains(document.activeElement) && document.activeElement.ariaLabel;
  parent.replaceChildren(...children);
  if (label) [...parent.querySelectorAll("[aria-label]")].find((control) => control.ariaLabel === label)?.focus({ preventScroll: true });
}

export const chip = (text, onclick) => make("span", { className: "chip" }, text, make("button", { ariaLabel: `Remove ${text}`, onclick }, "×"));

export function say(text) {
  Object.assign($("#message"), { textContent: text, hidden: !text });
}

/** A handler whose failure is shown. */
export function guarded(action) {
  return async (...values) => {
    try {
      say("");
      await action(...values);
    } catch (error) {
      if (error.name !== "AbortError") say(error.message);
    }
  };
}

/** The field is emptied afterwards, so that the same file can be chosen again. */
export function onFile(field, action) {
  field.onchange = guarded(() => Promise.resolve(field.files[0] && action(field.files[0])).finally(() => (field.value = "")));
}

export function download(name, blob) {
  const href = URL.createObjectURL(blob);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
