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

export async function request(path, { askKey = true, headers, ...options } = {}) {
  for (;;) {
    const key = storedKey();
    const authorization = key && { Authorization: `Bearer ${key}` };
    const response = await send(path, { ...options, headers: { ...headers, ...authorization } });
    if (response.ok) return response;
    const hasNewKey = response.status === 401 && askKey && (storedKey() !== key || (await askForKey()));
    if (!hasNewKey) {
      const unexplained = { detail: `The service answered ${response.status} ${response.statusText}.` };
      throw new ServiceError(response.status, await response.json().catch(() => unexplained));
    }
  }
}

export const requestJson = async (path, options) => parse(await (await request(path, options)).text());

/** The options of a request that sends `data` as JSON. */
export const posting = (data, signal) => ({
  method: "POST",
  headers: { "Content-Type": "application/json" },
  body: stringify(data),
  signal,
});

export function uploading(file, signal) {
  const body = new FormData();
  body.append("file", file);
  return { method: "POST", body, signal };
}

// An id may have 64 bits, which a number would round.
const keepWhole = (_, value, { source = "" } = {}) => (/^-?\d{16,}$/.test(source) ? BigInt(source) : value);
export const parse = (text) => (/[:,[]-?\d{16}/.test(text) ? JSON.parse(text, keepWhole) : JSON.parse(text));

export const stringify = (data) =>
  JSON.stringify(data, (_, value) => (typeof value === "bigint" ? JSON.rawJSON(`${value}`) : value));

async function send(path, options) {
  try {
    return await fetch(path, options);
  } catch (error) {
    if (error.name === "AbortError") throw error;
    throw new ServiceError(0, { detail: "The service does not answer. Is it still running?" });
  }
}
