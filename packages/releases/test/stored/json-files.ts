import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

const LINE_WIDTH = 200;

export function readJson<Value>(path: string): Value {
  return JSON.parse(readFileSync(path, 'utf8')) as Value;
}

/** What fits on a line stays on one, which keeps a fixture both small and readable. */
export function writeJson(path: string, value: unknown): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `${layOut(JSON.parse(JSON.stringify(value)), '')}\n`);
}

function layOut(value: unknown, indent: string): string {
  const line = JSON.stringify(value);
  if (line.length <= LINE_WIDTH || typeof value !== 'object' || value === null) return line;
  const isList = Array.isArray(value);
  const lines = Object.entries(value).map(
    ([key, part]) => `${indent} ${isList ? '' : `${JSON.stringify(key)}: `}${layOut(part, `${indent} `)}`,
  );
  return `${isList ? '[' : '{'}\n${lines.join(',\n')}\n${indent}${isList ? ']' : '}'}`;
}
