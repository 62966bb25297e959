import { askForKey, storedKey } from "./key.js";

/** `details` is the server's problem document. The status is 0 if there was no answer. */
export class ApiError extends Error {
  constructor(status, details) {
    super(details.detail);
    this.status = status;
    this.details = details;
  }
}

async function send(url, { type, ...options }, key) {
  const headers = { ...(type && { "Content-Type": type }), ...(key && { Authorization: `Bearer ${key}` }) };
  try {
    return await fetch(url, { ...options, headers });
  } catch {
    options.signal?.throwIfAborted();
    throw new ApiError(0, { detail: "The request did not reach the server." });
  }
}

async function request(path, { query = {}, ...options } = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  const search = String(new URLSearchParams(given));
  for (;;) {
    const key = storedKey();
    const response = await send(search ? `${path}?${search}` : path, options, key);
    if (response.ok) return response;
    const hasNewKey = storedKey() && storedKey() !== key;
    if (response.status === 401 && (hasNewKey || (await askForKey()))) continue;
    const fallback = { detail: `The server answered with status ${response.status}.` };
    throw new ApiError(response.status, await response.json().catch(() => fallback));
  }
}

export const get = async (path, options) => (await request(path, options)).json();
export const post = (path, options) => get(path, { ...options, method: "POST" });

export async function getLines(path, options) {
  const text = await (await request(path, options)).text();
  return text.split("\n").filter(Boolean).map((line) => JSON.parse(line));
}

/** A plain link could not carry the key. */
export async function download(path, query, filename) {
  const href = URL.createObjectURL(await (await request(path, { query })).blob());
  Object.assign(document.createElement("a"), { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
