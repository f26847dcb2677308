// Requests to the gateway. Addresses are relative, so the page works under a proxy's prefix too.

import { askForKey, storedKey } from "./key.js";

/** `details` are the gateway's problem details. The status is 0 where no answer came. */
export class ServiceError extends Error {
  constructor(status, details) {
    super(details.detail);
    this.status = status;
    this.details = details;
  }

  get isPassing() {
    return [0, 502, 503, 504].includes(this.status);
  }
}

export async function request(path, { askKey = true, ...options } = {}) {
  for (;;) {
    const key = storedKey();
    const response = await send(path, { ...options, headers: key ? { Authorization: `Bearer ${key}` } : {} });
    if (response.ok) return response;
    const hasNewKey = response.status === 401 && askKey && (storedKey() !== key || (await askForKey()));
    if (!hasNewKey) {
      const unexplained = { detail: `The service answered ${response.status} ${response.statusText}.` };
      throw new ServiceError(response.status, await response.json().catch(() => unexplained));
    }
  }
}

export const requestJson = async (path, options) => (await request(path, options)).json();

export function submitJob(file, parameters, signal) {
  const body = new FormData();
  body.append("file", file);
  return requestJson(`v1/jobs?${parameters}`, { method: "POST", body, signal });
}

async function send(path, options) {
  try {
    return await fetch(path, options);
  } catch (error) {
    if (error.name === "AbortError") throw error;
    throw new ServiceError(0, { detail: "The service does not answer. Is it still running?" });
  }
}
