// Finds the constants that some code can never read. The linker's relocations say what each address in the code or
// in the data refers to, in the form of the WebAssembly tool conventions' "Linking.md".
import { Reader, SECTION, readSections, readSegments, writeSections, writeSegments } from "./sections.js";

const [SYMBOL_TABLE, DATA_SYMBOL, SECTION_SYMBOL, IS_UNDEFINED, HAS_NAME] = [8, 1, 3, 0x10, 0x40];
/** The kinds of relocation that are addresses, and all that have an addend. */
const ADDRESSES = [3, 4, 5];
const WITH_ADDEND = [...ADDRESSES, 8, 9, 11, 14, 15, 16, 17, 21, 22, 23, 25];

/** @typedef {{start: number, end: number}} Span Of the first segment, which has the constants. */

/** By symbol, where it is if it is a constant. @param {Reader} linking @returns {(Span | undefined)[]} */
function readSymbols(linking) {
  linking.number();
  while (linking.number() !== SYMBOL_TABLE) linking.sized();
  return new Reader(linking.sized()).list((reader) => {
    const [kind, flags] = [reader.number(), reader.number()];
    if (kind !== DATA_SYMBOL) {
      reader.number();
      if (kind !== SECTION_SYMBOL && (!(flags & IS_UNDEFINED) || flags & HAS_NAME)) reader.sized();
      return;
    }
    reader.sized();
    if (flags & IS_UNDEFINED) return;
    const [segment, start, size] = [reader.number(), reader.number(), reader.number()];
    return segment === 0 && size > 0 ? { start, end: start + size } : undefined;
  });
}

/** @param {Reader} relocations @param {(Span | undefined)[]} symbols */
function readReferences(relocations, symbols) {
  relocations.number();
  const all = relocations.list((reader) => {
    const [kind, at, symbol] = [reader.number(), reader.number(), reader.number()];
    const [addend, to] = [WITH_ADDEND.includes(kind) ? reader.signed() : 0, symbols[symbol]];
    return ADDRESSES.includes(kind) && to ? [{ at, to, addend }] : [];
  });
  return all.flat();
}

/**
 * The starter, with zeros in place of the constants that its code cannot reach.
 * @param {Uint8Array} starter Its addresses must be as the linker left them, which an optimizer would not see to.
 * @param {Uint8Array} linked The linker's output.
 */
export function withReachedConstants(starter, linked) {
  const sections = readSections(starter);
  const [code, [constants, ...variables]] = [sections[SECTION.code], readSegments(sections[SECTION.data])];
  const module = new WebAssembly.Module(Uint8Array.from(linked));
  /** @param {string} name */
  const custom = (name) => {
    const [section] = WebAssembly.Module.customSections(module, name);
    if (!section) throw new Error(`The linker left no section "${name}".`);
    return new Reader(new Uint8Array(section));
  };
  const data = readSections(linked)[SECTION.data];
  const [{ address, bytes }] = readSegments(data);
  if (address !== constants.address || Buffer.compare(bytes, constants.bytes) !== 0)
    throw new Error("The linker's output is not that of this module.");
  const symbols = readSymbols(custom("linking"));

  // Code is not decoded: whatever bytes read as an address are taken for one, which can only keep too much.
  const numbers = new Set(Array.from(code.keys(), (at) => new Reader(code.subarray(at, at + 4)).number()));
  const inCode = readReferences(custom("reloc.CODE"), symbols);
  const isInCode = (/** @type {number} */ value) => value < 0 || value >= 2 ** 27 || numbers.has(value);
  const reached = new Set(inCode.flatMap(({ to, addend }) => (isInCode(address + to.start + addend) ? to : [])));

  const first = bytes.byteOffset - data.byteOffset;
  const pointers = new Map(readReferences(custom("reloc.DATA"), symbols).map(({ at, to }) => [at - first, to]));
  // Variables come after the constants, and are all kept.
  pointers.forEach((to, at) => at >= bytes.length && reached.add(to));
  const kept = new Uint8Array(bytes.length);
  // A set's loop also visits what is added on the way.
  for (const { start, end } of reached) {
    kept.set(bytes.subarray(start, end), start);
    for (let at = start; at < end; at++) {
      const to = pointers.get(at);
      if (to) reached.add(to);
    }
  }
  return writeSections({ ...sections, [SECTION.data]: writeSegments([{ address, bytes: kept }, ...variables]) });
}
