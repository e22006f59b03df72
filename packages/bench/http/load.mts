import { Agent, request } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';

export interface Call {
  readonly url: string;
  /** Makes it a POST. */
  readonly body?: string;
}

export interface Answer {
  readonly milliseconds: number;
  /** The HTTP status, or the code of the connection's failure. */
  readonly outcome: string;
  readonly version?: string;
}

export const agent = new Agent({ keepAlive: true });

/** Timed from `due`. With no agent it opens a connection of its own, and sends a body apart from its headers, as many clients do. */
export function send({ url, body }: Call, due: number, through: Agent | false = agent): Promise<Answer> {
  const options = {
    agent: through,
    ...(body && { method: 'POST', headers: { 'content-type': 'application/json' } }),
  };
  return new Promise((settle) => {
    const fail = ({ code }: NodeJS.ErrnoException): void =>
      settle({ milliseconds: performance.now() - due, outcome: String(code) });
    const sent = request(url, options, (response) => {
      let text = '';
      response.on('data', (chunk) => (text += chunk)).on('error', fail);
      response.on('end', () => {
        const version = /^\{"version":"([^"]*)"/.exec(text)?.[1];
        settle({ milliseconds: performance.now() - due, outcome: String(response.statusCode), version });
      });
    }).on('error', fail);
    if (through || !body) return void sent.end(body);
    sent.flushHeaders();
    sent.on('socket', (socket) => socket.on('connect', () => setImmediate(() => sent.end(body))));
  });
}

/** Open loop: each request is timed from when it was due, whatever became of those before it. */
export async function steadyLoad(
  rate: number,
  callOf: (index: number) => Call,
  goesOn: (seconds: number) => boolean,
): Promise<Answer[]> {
  const began = performance.now();
  const answers: Promise<Answer>[] = [];
  for (let index = 0; goesOn(index / rate); index++) {
    const due = began + (1000 * index) / rate;
    while (performance.now() < due) await delay(due - performance.now());
    answers.push(send(callOf(index), due));
  }
  return Promise.all(answers);
}

/** The answers a second with 32 callers, each of whom asks again at once. */
export async function saturation(callOf: (index: number) => Call, seconds: number): Promise<number> {
  const began = performance.now();
  let count = 0;
  const caller = async (): Promise<void> => {
    while (performance.now() - began < 1000 * seconds) {
      const { outcome } = await send(callOf(count++), began);
      if (outcome !== '200') throw new Error(`A request ended in ${outcome}.`);
    }
  };
  await Promise.all(Array.from({ length: 32 }, caller));
  return Math.round((1000 * count) / (performance.now() - began));
}

export function summary(answers: readonly Answer[]): Record<string, number> {
  const times = answers.map(({ milliseconds }) => milliseconds).sort((left, right) => left - right);
  const at = (share: number): number => Number(times[Math.ceil(share * times.length) - 1].toFixed(1));
  const versions = new Set(answers.flatMap(({ version }) => version ?? [])).size;
  const errors = answers.filter(({ outcome }) => outcome !== '200').length;
  return { requests: times.length, errors, versions, 'p50 ms': at(0.5), 'p99 ms': at(0.99), 'max ms': at(1) };
}
