import type { SourceModule } from './modules.js';

type Modules = ReadonlyMap<string, SourceModule>;

/** Where nearly every application starts loading. Earlier ones settle the order within a cycle of imports. */
export const COMMON_STARTS = [
  ['runtime/index'],
  ['runtime/executor/thread/main'],
  ['runtime/closure/sending-side'],
  ['runtime/cli/main', 'runtime/cli/submit'],
  ['runtime/sql/index'],
  // What tasks load by name, which must not bring the driver's code with it.
  ['runtime/rdd/operators/collection', 'runtime/rdd/operators/files', 'runtime/rdd/rdd'],
  [
    'runtime/sql/kernel/fragment-rdd',
    'runtime/sql/kernel/blocks',
    'runtime/sql/kernel/rows-out',
    'runtime/rdd/block-exchange',
  ],
  ['runtime/sql/sources/parquet/parquet-scan'],
];

/** Modules that nothing imports statically. Some are programs, which run as soon as they are loaded. */
export function rootsOf(modules: Modules): string[] {
  const imported = new Set([...modules.values()].flatMap(({ imports }) => imports));
  return [...modules.keys()].filter((name) => !imported.has(name));
}

/** For each module, the numbers of the starts that reach it. */
function startsReaching(modules: Modules, starts: readonly (readonly string[])[]): Map<string, string> {
  const reachedBy = new Map<string, string>();
  for (const [number, entries] of starts.entries()) {
    const reached = new Set(entries);
    for (const name of reached) {
      const module = modules.get(name);
      if (!module) throw new Error(`The build needs ${name}.ts, which does not exist`);
      for (const imported of module.imports) reached.add(imported);
      reachedBy.set(name, `${reachedBy.get(name) ?? ''} ${number}`);
    }
  }
  return reachedBy;
}

/** Modules that the same starts reach share a chunk, named for the first of them. So no start loads what it does not use. */
export function assignChunks(modules: Modules): Map<string, string> {
  const roots = rootsOf(modules);
  const loadedLater = [...modules.values()].flatMap(({ lazyImports }) => lazyImports);
  const common = startsReaching(modules, COMMON_STARTS);
  const rare = startsReaching(
    modules,
    [...new Set([...roots, ...loadedLater])].map((name) => [name]),
  );
  const names = new Map<string, string>();
  const chunks = new Map<string, string>();
  for (const name of modules.keys()) {
    if (roots.includes(name)) continue;
    const group = common.has(name) ? `common${common.get(name)}` : `rare${rare.get(name)}`;
    if (!names.has(group)) names.set(group, name.replace(/^runtime\//, '').replaceAll('/', '-'));
    chunks.set(name, names.get(group)!);
  }
  return chunks;
}
