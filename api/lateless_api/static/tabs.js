// The tabs under the chart.

import { byId } from "./dom.js";

const tabs = () => [...byId("tabs").children].filter((tab) => !tab.hidden);

export function setUpTabs() {
  for (const tab of byId("tabs").children) tab.onclick = () => showTab(tab.id);
  byId("tabs").onkeydown = ({ key, target }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    const next = step && tabs().at((tabs().indexOf(target) + step) % tabs().length);
    if (!next) return;
    showTab(next.id);
    next.focus();
  };
}

export function showTab(id) {
  for (const tab of byId("tabs").children) {
    Object.assign(tab, { ariaSelected: `${tab.id === id}`, tabIndex: tab.id === id ? 0 : -1 });
    byId(tab.getAttribute("aria-controls")).hidden = tab.id !== id;
  }
}

export function offerTab(id, isOffered) {
  byId(id).hidden = !isOffered;
  if (!isOffered && byId(id).ariaSelected === "true") showTab("tasks-tab");
}
