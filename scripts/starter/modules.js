// Makes two modules of one. The starter has only the functions that the first view runs; each other one calls on
// through a table. The rest has every function and constant, works on the starter's memory, and fills that table.
// Binaryen's wasm-split does the like, but is not in its npm package, and Debian's cannot read these modules.
import {
  Reader,
  SECTION,
  extended,
  joined,
  list,
  number,
  readSections,
  readSegments,
  sized,
  writeSections,
  writeSegments,
} from "./sections.js";

const OP = {
  if: 0x04,
  end: 0x0b,
  call: 0x10,
  callIndirect: 0x11,
  local: 0x20,
  tableGet: 0x25,
  store8: 0x3a,
  constant: 0x41,
  isNull: 0xd1,
};
const [FUNCREF, NO_RESULT, TABLE, MEMORY, GLOBAL] = [0x70, 0x40, 1, 2, 3];

/** Marks go to the far end of the stack, which Rust puts first and the first view comes nowhere near. */
export const FIRST_MARK = 1024;

/** @param {Reader} reader */
const limits = (reader) => Array.from({ length: 1 + (reader.number() & 1) }, () => reader.number());

/** @param {Uint8Array} module */
function parse(module) {
  const sections = readSections(module);
  /** @template T @param {number} id @param {(reader: Reader) => T} read */
  const entries = (id, read) => new Reader(sections[id]).list(read);
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(Uint8Array.from(module)));
  if (imports.some(({ kind }) => kind !== "function")) throw new Error("A module imports more than functions.");
  const tables = entries(SECTION.table, (reader) => reader.span(() => (reader.number(), limits(reader))));
  const memories = entries(SECTION.memory, (reader) => reader.span(limits));
  // Each is a type and a mutability, then a constant and its end.
  const globals = entries(SECTION.global, (reader) =>
    reader.span(() => [1, 2, 3, 4, 5].map(() => reader.number())).subarray(0, 2),
  );
  return {
    sections,
    imported: imports.length,
    arities: entries(SECTION.type, (reader) => (reader.number(), [reader.sized(), reader.sized()][0].length)),
    types: entries(SECTION.function, (reader) => reader.number()),
    bodies: entries(SECTION.code, (reader) => reader.sized()),
    tables,
    state: [
      ...tables.map((type, index) => ({ kind: TABLE, index, type })),
      ...memories.map((type, index) => ({ kind: MEMORY, index, type })),
      ...globals.map((type, index) => ({ kind: GLOBAL, index, type })),
    ],
  };
}

/** The same, with each function setting a byte of its own when it runs. @param {Uint8Array} module */
export function marking(module) {
  const { sections, bodies } = parse(module);
  const marked = bodies.map((body, index) => {
    const locals = new Reader(body).span((reader) => reader.list(() => [reader.number(), reader.number()]));
    const mark = [OP.constant, ...number(FIRST_MARK + index), OP.constant, 1, OP.store8, 0, 0];
    return sized(joined([locals, mark, body.subarray(locals.length)]));
  });
  return { module: writeSections({ ...sections, [SECTION.code]: list(marked) }), functions: bodies.length };
}

/** @param {Uint8Array} module @param {(index: number) => boolean} runsFirst */
export function split(module, runsFirst) {
  const { sections, imported, arities, types, bodies, tables, state } = parse(module);
  // Its first place has the function that loads the rest, and the others are empty until then.
  const onward = { kind: TABLE, index: tables.length, type: [FUNCREF, 0, ...number(bodies.length + 1)] };
  const name = (/** @type {string} */ text) => sized(Buffer.from(text));
  const shared = [...state, onward].map((part) => ({
    ...part,
    name: name(part === onward ? "onward" : `${part.kind}.${part.index}`),
  }));
  const [table, plain] = [number(onward.index), number(arities.length)];
  const ensure = [
    0,
    OP.constant,
    1,
    OP.tableGet,
    ...table,
    OP.isNull,
    OP.if,
    NO_RESULT,
    OP.constant,
    0,
    OP.callIndirect,
    ...plain,
    ...table,
    OP.end,
    OP.end,
  ];
  const kept = bodies.map((body, index) => {
    const locals = Array.from({ length: arities[types[index]] }, (_, local) => [OP.local, ...number(local)]).flat();
    const onwards = [OP.constant, ...number(index + 1), OP.callIndirect, ...number(types[index]), ...table];
    const stub = [0, OP.call, ...number(imported + bodies.length), ...locals, ...onwards, OP.end];
    return runsFirst(index) || body.length < 2 * stub.length ? body : stub;
  });
  const starter = writeSections({
    ...sections,
    [SECTION.type]: extended(sections[SECTION.type], [[0x60, 0, 0]]),
    [SECTION.function]: extended(sections[SECTION.function], [plain]),
    [SECTION.table]: extended(sections[SECTION.table], [onward.type]),
    [SECTION.export]: extended(
      sections[SECTION.export],
      shared.map(({ name, kind, index }) => joined([name, [kind], number(index)])),
    ),
    [SECTION.code]: list([...kept, ensure].map(sized)),
  });
  const filling = joined([
    [2, ...table, OP.constant, 1, OP.end, 0],
    list(bodies.map((_, index) => number(imported + index))),
  ]);
  const rest = writeSections({
    ...Object.fromEntries([SECTION.type, SECTION.function, SECTION.code].map((id) => [id, sections[id]])),
    [SECTION.import]: extended(
      sections[SECTION.import],
      shared.map((part) => joined([name("starter"), part.name, [part.kind], part.type])),
    ),
    [SECTION.element]: extended(sections[SECTION.element], [filling]),
    [SECTION.data]: writeSegments(readSegments(sections[SECTION.data]).slice(0, 1)),
  });
  // Compiling checks both, so a module that breaks an assumption above fails the build and not the page.
  [starter, rest].forEach((bytes) => new WebAssembly.Module(bytes));
  return { starter, rest };
}
