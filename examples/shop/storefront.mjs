import { setTimeout as delay } from 'node:timers/promises';

// Asks for the four lists of a shop's pages. Give it the service's address, unless that is the one of `halfstep ui`.
const model = `${process.argv[2] ?? 'http://127.0.0.1:4040'}/api/models/shop`;

// The service may have been started only a moment ago.
for (let tries = 0; tries < 50 && !(await fetch(model).catch(() => false)); tries++) await delay(200);

async function list(route, body) {
  const post = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  };
  const answer = await (await fetch(`${model}/${route}`, body && post)).json();
  if (answer.error) throw new Error(answer.error.message);
  return answer.items.map(({ item }) => item);
}

const lists = {
  // The customer bought a helmet a minute ago, which last night's run has not seen.
  'For you': await list('fold-in', {
    user: 'c4',
    history: [{ item: 'helmet-blue', time: Date.now() }],
    n: 4,
  }),
  'Bought together': await list('similar?item=tent-green&by=cooccurrence&n=4'),
  'For this cart': await list('fold-in', {
    history: [{ item: 'shoe-red' }, { item: 'vest-blue', rating: 2 }],
    n: 4,
  }),
  'In this category': await list('recommendations?user=c4&filter=category=swimming&n=4'),
};
for (const [title, items] of Object.entries(lists)) console.log(`${title}: ${items.join(', ')}`);
