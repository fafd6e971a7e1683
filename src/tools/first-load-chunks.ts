interface ModuleGraph {
  getModuleInfo(id: string): { importedIds: string[] } | null;
}

function importedBy(roots: string[], graph: ModuleGraph): Set<string> {
  const found = new Set(roots);
  for (const id of found) for (const next of graph.getModuleInfo(id)?.importedIds ?? []) found.add(next);
  return found;
}

/**
 * Names one chunk for all that some roots import. Left alone, the bundler cuts what lazy pages share with
 * the first page into dozens of small files, which compress worse and cost a request each.
 */
export function chunkOf(name: string, roots: string[], loadedBefore: string[] = []) {
  let members: Set<string> | undefined;
  return (id: string, graph: ModuleGraph): string | null => {
    if (!members) {
      const earlier = importedBy(loadedBefore, graph);
      members = new Set([...importedBy(roots, graph)].filter((module) => !earlier.has(module)));
    }
    return members.has(id) ? name : null;
  };
}

/**
 * The first load lists every file that a later page needs. A chunk that those pages merely share would take the name
 * of any one of its modules, which says little, so all such chunks have one name, which compresses to nothing.
 */
export function chunkFileNames(groups: string[]) {
  return ({ name, isDynamicEntry }: { name: string; isDynamicEntry: boolean }): string =>
    isDynamicEntry || groups.includes(name) ? "assets/[name]-[hash].js" : "assets/part-[hash].js";
}
