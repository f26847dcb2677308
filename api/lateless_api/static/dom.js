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

export function setText(id, text) {
  Object.assign(byId(id), { hidden: !text, textContent: text || "" });
}

export function setShown(id, isShown) {
  // The keyboard's place would be lost with the button that was just pressed.
  if (!isShown && byId(id).contains(document.activeElement)) byId("main").focus({ preventScroll: true });
  byId(id).hidden = !isShown;
}

/** Puts the keyboard on a control, and opens whatever hides it. */
export function goTo(control) {
  for (let box = control; box; box = box.parentElement) {
    if (box.tagName === "DETAILS") box.open = true;
    if (box.role === "tabpanel") byId(box.getAttribute("aria-labelledby")).click();
  }
  control.focus({ preventScroll: true });
  control.select?.();
  control.scrollIntoView({ block: "center" });
}

/** Tells a screen reader. */
export function announce(text) {
  byId("announcer").textContent = text;
}
