/** Milliseconds after a logout from which every other instance must refuse the session. */
const REVOCATION_DELAY = 1000;

function byKey(rows) {
  const groups = new Map();
  for (const row of rows) groups.set(row.key, [...(groups.get(row.key) ?? []), row]);
  return (key) => groups.get(key) ?? [];
}

/**
 * Compares what the clients were told with what the handlers recorded.
 * Each of `broken` must be zero. Each of `exercised` must not, or the drill has proved nothing.
 */
export function verdictOn({ commands, replays, statuses, probes, runs, effects }) {
  const [runsOf, effectsOf] = [byKey(runs), byKey(effects)];
  const count = (test) => commands.filter(test).length;
  const isDue = ({ age, isWhereEnded }) => isWhereEnded || age >= REVOCATION_DELAY;
  const admitted = probes.filter(({ status }) => ![0, 401, 503].includes(status));
  return {
    broken: {
      'acknowledged commands lost': count(({ key, outcome }) => !runsOf(key).some(({ run }) => run === outcome?.run)),
      'completed keys run again': count(
        ({ key, outcome, answers }) =>
          answers.size > 1 || runsOf(key).some(({ began_at }) => outcome && BigInt(began_at) > outcome.seenAt),
      ),
      'ended sessions admitted': admitted.filter(isDue).length,
      'effects not exactly once, with a unique column': count(({ key }) => effectsOf(key).length !== 1),
    },
    exercised: {
      'commands acknowledged': count(({ answers }) => answers.size > 0),
      'of them queued': count(({ answers, isQueued }) => answers.size > 0 && isQueued),
      'replies replayed': replays,
      'answers 409, still running': statuses[409] ?? 0,
      'answers 503, store down': statuses[503] ?? 0,
      'requests without an answer': statuses[0] ?? 0,
      'commands interrupted and run again': count(({ key, isQueued }) => !isQueued && runsOf(key).length > 1),
      'jobs interrupted and run again': count(({ key, isQueued }) => isQueued && runsOf(key).length > 1),
      'tokens of ended sessions refused': probes.filter((probe) => isDue(probe) && probe.status === 401).length,
    },
    noted: {
      'tokens admitted by another instance within 1 s of logout': admitted.filter((probe) => !isDue(probe)).length,
    },
  };
}

export const hasPassed = ({ broken, exercised }) =>
  Object.values(broken).every((count) => count === 0) && Object.values(exercised).every((count) => count > 0);
