import type ts from 'typescript';

/** The notes that each file's output holds, as far as this process has written it. */
export const emittedNotes = new Map<string, string>();

const refreshing = new WeakSet<ts.Program>();

/**
 * A watching or incremental build emits only the files that changed, but a command's notes also change with the
 * types that it uses. So the first such emit also emits each command whose notes may be stale.
 * It reports `errors` too, which a transformer has no way to do.
 */
export function refreshOnEmit(
  program: ts.Program,
  currentNotes: ReadonlyMap<ts.SourceFile, string>,
  errors: readonly ts.Diagnostic[],
): void {
  if (refreshing.has(program)) return;
  refreshing.add(program);
  const { emit } = program;
  let isDone = false;
  program.emit = (target, ...rest) => {
    const result = emit(target, ...rest);
    const [, , onlyDeclarations, transformers] = rest;
    if (isDone || onlyDeclarations || !transformers) return result;
    isDone = true;
    const stale = [...currentNotes].filter(([{ fileName }, notes]) => notes !== emittedNotes.get(fileName));
    // Not through the caller's `writeFile`: webpack's loader would take the output for that of `target`.
    const diagnostics = stale.flatMap(([file]) => emit(file, undefined, undefined, false, transformers).diagnostics);
    return { ...result, diagnostics: [...result.diagnostics, ...diagnostics, ...errors] };
  };
}
