/** What stands between a list's items in a query, by style. Other styles repeat the key. */
export const LIST_SEPARATORS: Readonly<Partial<Record<string, string>>> = { csv: ',', ssv: ' ', tsv: '\t', pipes: '|' };
