// Building the page's elements. Users' text only ever becomes a text node, never markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child !== null && child !== undefined && child !== false));
  return made;
}

export const button = (label, onclick, className = "") =>
  element("button", { type: "button", className, onclick }, label);

/** The items of a description list, from [term, description] pairs. A pair may be false or null. */
export const described = (pairs) =>
  pairs
    .filter(Boolean)
    .map(([term, text]) => element("div", {}, element("dt", {}, term), element("dd", {}, text)));

/** Shows one of the main column's panels, and hides the others. */
export function showPanel(shown) {
  // The keyboard's place would be lost with the button that was just pressed.
  const { activeElement } = document;
  if (byId("main").contains(activeElement) && !byId(shown).contains(activeElement)) {
    byId("main").focus({ preventScroll: true });
  }
  for (const id of ["welcome", "progress", "result", "error"]) byId(id).hidden = id !== shown;
}

/** Tells a screen reader. */
export function announce(text) {
  byId("announcer").textContent = text;
}
