// Where a draft comes from: a file on the user's disk, pasted text or an example.

import { request } from "../api.js";

/** A refusal in the shape of the gateway's notices: `{text, fixes, row, task, field}`. */
export class Fault extends Error {
  constructor(notice) {
    super(notice.text);
    this.notice = { fixes: [], ...notice };
  }
}

export class FileSource {
  #file;
  #handle;
  #copy = null;

  constructor(file, handle) {
    [this.name, this.#file, this.#handle] = [file.name, file, Promise.resolve(handle).catch(() => null)];
  }

  /** The file as it is on the disk now. It is the same object for as long as its bytes are the same. */
  async load() {
    if (!this.#file) return this.#copy;
    let bytes;
    try {
      bytes = await ((await (await this.#handle)?.getFile()) ?? this.#file).arrayBuffer();
    } catch {
      if (!this.#copy) throw new Fault({ text: `${this.name} cannot be read. Is it a folder?` });
      // A browser refuses to read a chosen file again once it has changed.
      throw new Fault({ text: `${this.name} was saved again or moved since you chose it.`, isStale: true });
    }
    if (!this.#copy || !areEqual(bytes, await this.#copy.arrayBuffer()))
      this.#copy = new File([bytes], this.name);
    return this.#copy;
  }

  keepTheCopy() {
    this.#file = null;
  }
}

function areEqual(...buffers) {
  const [one, other] = buffers.map((buffer) => new Uint8Array(buffer));
  return one.length === other.length && one.every((byte, place) => byte === other[place]);
}

export function textSource(text) {
  const file = new File([text], "pasted text");
  return { name: file.name, isPasted: true, load: async () => file };
}

export function exampleSource(name) {
  let file = null;
  const load = async () => (file ??= new File([await (await request(`page/examples/${name}`)).blob()], name));
  return { name, load };
}
