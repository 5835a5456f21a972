export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

export const rounded = (value: number, digits = 2): number => Number(value.toFixed(digits));

/** Pairs each round with the same round of the other side, so that a slow minute of the machine cancels out. */
export const medianRatio = (ours: readonly number[], theirs: readonly number[]): number =>
  rounded(median(ours.map((value, round) => value / theirs[round])));

export const mebibytes = (bytes: number): number => rounded(bytes / 2 ** 20, 1);
