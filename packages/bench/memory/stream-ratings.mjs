// Writes generated ratings to stdout as CSV, in no order and in constant memory: stream-ratings ROWS USERS ITEMS
// Users and items are skewed, and a user mostly takes the items of one of 100 tastes. Each occurs at least once.
import { once } from 'node:events';

const [rows, users, items] = process.argv.slice(2).map(Number);
const [TASTES, SHARE_IN_TASTE, LINES] = [100, 0.7, 50_000];
/** Multiplying by a prime scatters the ids, so that they say nothing of popularity. */
const [USER_STRIDE, ITEM_STRIDE] = [7_368_787, 104_729];
const state = Int32Array.of(1, 2, 3, 4);

/** Marsaglia's xorshift128. */
function uniform() {
  const mixed = state[0] ^ (state[0] << 11);
  state[0] = state[1];
  state[1] = state[2];
  state[2] = state[3];
  state[3] ^= (state[3] >>> 19) ^ mixed ^ (mixed >>> 8);
  return (state[3] >>> 0) / 2 ** 32;
}

function writeNumber(bytes, at, number, mark) {
  let end = at + 1;
  for (let bound = 10; number >= bound; bound *= 10) end++;
  for (let place = end - 1, rest = number | 0; place >= at; place--, rest = (rest / 10) | 0)
    bytes[place] = 48 + (rest % 10);
  bytes[end] = mark;
  return end + 1;
}

function linesFrom(first) {
  const bytes = new Uint8Array(LINES * 24);
  let at = 0;
  for (let row = first; row < Math.min(first + LINES, rows); row++) {
    const [activity, popularity] = [uniform(), uniform()];
    const user = row < users ? row : Math.floor(users * activity * (0.1 + 0.9 * activity));
    let item = row < items ? row : Math.floor(items * popularity * (0.01 + 0.99 * popularity * popularity));
    const isInTaste = row >= items && uniform() < SHARE_IN_TASTE;
    if (isInTaste) item = Math.min(item - (item % TASTES) + (user % TASTES), items - 1);
    at = writeNumber(bytes, at, (user * USER_STRIDE) % users, 44);
    at = writeNumber(bytes, at, (item * ITEM_STRIDE) % items, 44);
    at = writeNumber(bytes, at, (isInTaste ? 3 : 1) + Math.floor(3 * uniform()), 10);
  }
  return bytes.subarray(0, at);
}

for (let warm = 0; warm < 100; warm++) uniform();
process.stdout.write('user,item,rating\n');
for (let row = 0; row < rows; row += LINES)
  if (!process.stdout.write(linesFrom(row))) await once(process.stdout, 'drain');
