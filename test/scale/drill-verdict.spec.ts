import { hasPassed, verdictOn } from '../../tools/drill/verdict.mjs';

/** A command and a job that were each interrupted once, and a session that was refused. */
const soundEvidence = () => ({
  commands: [
    { key: 'a', isQueued: false, answers: new Set(['x']), outcome: { run: 2, seenAt: 50n } },
    { key: 'b', isQueued: true, answers: new Set(['y']), outcome: { run: 4, seenAt: 50n } },
  ],
  runs: ['a', 'a', 'b', 'b'].map((key, index) => ({ key, run: index + 1, began_at: '10' })),
  effects: [{ key: 'a' }, { key: 'b' }],
  probes: [
    { status: 401, age: 2000, isWhereEnded: false },
    { status: 204, age: 300, isWhereEnded: false },
  ],
  replays: 1,
  statuses: { 0: 1, 409: 1, 503: 1 },
});

describe("the drill's verdict", () => {
  it('passes sound evidence', () => expect(hasPassed(verdictOn(soundEvidence()))).toBe(true));

  it('fails where no fault had an effect', () =>
    expect(hasPassed(verdictOn({ ...soundEvidence(), statuses: {} }))).toBe(false));

  it.each<[string, (evidence: any) => unknown]>([
    ['acknowledged commands lost', ({ commands }) => delete commands[1].outcome],
    ['acknowledged commands lost', ({ runs }) => runs.splice(1, 1)],
    ['completed keys run again', ({ runs }) => runs.push({ key: 'a', run: 5, began_at: '60' })],
    ['completed keys run again', ({ commands }) => commands[1].answers.add('another job')],
    ['ended sessions admitted', ({ probes }) => (probes[1].age = 1000)],
    ['ended sessions admitted', ({ probes }) => (probes[1].isWhereEnded = true)],
    ['effects not exactly once, with a unique column', ({ effects }) => effects.push({ key: 'b' })],
  ])('finds %s (%#)', (name, spoil) => {
    const evidence = soundEvidence();
    spoil(evidence);
    const verdict = verdictOn(evidence);
    expect([verdict.broken[name], hasPassed(verdict)]).toEqual([1, false]);
  });
});
