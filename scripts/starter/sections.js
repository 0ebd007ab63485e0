// Just enough of WebAssembly's binary format to move whole entries between sections. Code is never decoded.

export const SECTION = {
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  memory: 5,
  global: 6,
  export: 7,
  start: 8,
  element: 9,
  code: 10,
  data: 11,
  dataCount: 12,
};
const ORDER = [1, 2, 3, 4, 5, 6, 7, 8, 9, 12, 10, 11];

export class Reader {
  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.bytes = bytes;
    this.at = 0;
  }

  /** An unsigned LEB128; a signed one is passed over all the same. */
  number() {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.bytes[this.at++];
      value += (byte & 127) * scale;
      if (!(byte & 128)) return value;
    }
  }

  signed() {
    const [start, value] = [this.at, this.number()];
    return this.bytes[this.at - 1] & 64 ? value - 128 ** (this.at - start) : value;
  }

  /** Bytes that come after their count. */
  sized() {
    const size = this.number();
    return this.bytes.subarray(this.at, (this.at += size));
  }

  /** @template T @param {(reader: Reader) => T} read */
  list(read) {
    return Array.from({ length: this.number() }, () => read(this));
  }

  /** The bytes that a function reads. @param {(reader: Reader) => unknown} read */
  span(read) {
    const start = this.at;
    read(this);
    return this.bytes.subarray(start, this.at);
  }
}

/** @typedef {Uint8Array | number[]} Bytes */

/** @param {Bytes[]} parts */
export const joined = (parts) =>
  Buffer.concat(parts.map((part) => (Array.isArray(part) ? Uint8Array.from(part) : part)));

/** A LEB128 that is right whether it is read as signed or not. @param {number} value @returns {number[]} */
export const number = (value) => (value < 64 ? [value] : [(value & 127) | 128, ...number(value >> 7)]);

/** @param {Bytes} bytes */
export const sized = (bytes) => joined([number(bytes.length), bytes]);

/** @param {Bytes[]} entries */
export const list = (entries) => joined([number(entries.length), ...entries]);

/** A section with more entries at its end. @param {Uint8Array} section @param {Bytes[]} entries */
export function extended(section, entries) {
  const reader = new Reader(section);
  return joined([number(reader.number() + entries.length), section.subarray(reader.at), ...entries]);
}

/** @param {Uint8Array} module @returns {Record<number, Uint8Array>} */
export function readSections(module) {
  const reader = new Reader(module.subarray(8));
  /** @type {[number, Uint8Array][]} */
  const entries = [];
  while (reader.at < reader.bytes.length) entries.push([reader.number(), reader.sized()]);
  const unknown = entries.find(([id]) => id !== 0 && !ORDER.includes(id));
  if (unknown) throw new Error(`A module has a section of the unknown kind ${unknown[0]}.`);
  return Object.fromEntries(entries);
}

/** @param {Record<number, Uint8Array | undefined>} sections */
export function writeSections(sections) {
  const present = ORDER.flatMap((id) => (sections[id] ? [[id], sized(sections[id])] : []));
  return joined([[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0], ...present]);
}

/** @typedef {{address: number, bytes: Uint8Array}} Segment */

/** @param {Uint8Array} section Of data, each segment of which is at a constant address. @returns {Segment[]} */
export const readSegments = (section) =>
  new Reader(section).list((reader) => {
    const [, , address] = [reader.number(), reader.number(), reader.number(), reader.number()];
    return { address, bytes: reader.sized() };
  });

/** @param {Segment[]} segments */
export const writeSegments = (segments) =>
  list(segments.map(({ address, bytes }) => joined([[0, 0x41, ...number(address), 0x0b], sized(bytes)])));
