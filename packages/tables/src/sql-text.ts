/** A DuckDB identifier that stands for exactly `name`. */
export function sqlName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A DuckDB string literal, for the places that take no bound parameter. */
export function sqlString(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
