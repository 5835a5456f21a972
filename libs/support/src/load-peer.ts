/** Runs an `import()` of an optional peer dependency, and reports a missing one with its install command. */
export async function loadPeer<T>(name: string, load: () => Promise<T>): Promise<T> {
  try {
    return await load();
  } catch (cause) {
    if (!String((cause as { code?: unknown }).code).endsWith('MODULE_NOT_FOUND')) throw cause;
    throw new MissingPeerError(`The package ${name} is not installed. Run: npm install ${name}`, { cause });
  }
}

export class MissingPeerError extends Error {}
