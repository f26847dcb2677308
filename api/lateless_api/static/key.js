// The API key: kept for this tab, or on this device if the user says so.

import { byId } from "./dom.js";

const NAME = "lateless-api-key";
let key = null;
let asking = null;

function withStorage(use) {
  try {
    use();
  } catch {
    // Where the browser refuses storage, the key lasts until the page is loaded again.
  }
}

export const storedKey = () => key;

export function setUpKey() {
  withStorage(() => (key = sessionStorage.getItem(NAME) ?? localStorage.getItem(NAME)));
  byId("forget-key").hidden = !key;
  byId("forget-key").onclick = () => {
    keep(null);
    location.replace(location.pathname);
  };
}

/** Resolves to whether a key was given. Requests that are refused together share one dialog. */
export function askForKey() {
  asking ??= new Promise((resolve) => {
    const dialog = byId("key-dialog");
    byId("key-refused").hidden = !key;
    byId("key").value = dialog.returnValue = "";
    dialog.onclose = () => {
      asking = null;
      keep(dialog.returnValue === "use" ? byId("key").value.trim() : null);
      resolve(Boolean(key));
    };
    dialog.showModal();
  });
  return asking;
}

function keep(newKey) {
  key = newKey;
  byId("forget-key").hidden = !key;
  withStorage(() => {
    for (const storage of [sessionStorage, localStorage]) storage.removeItem(NAME);
    if (key) (byId("remember-key").checked ? localStorage : sessionStorage).setItem(NAME, key);
  });
}
