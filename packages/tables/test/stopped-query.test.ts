import { expect, test } from 'vitest';
import { PublishFailure, SqlSession } from '../src/index.ts';

test('a query that is stopped while it publishes keeps the account of what changed', async () => {
  const stop = new AbortController();
  const failure = new PublishFailure(new Error('No answer'), [{ destination: 'top', outcome: 'unknown' }]);
  const publishing = () => (stop.abort(), Promise.reject(failure));
  const running = SqlSession.use({ sources: {}, onWarning() {}, signal: stop.signal }, (session) =>
    session.run('SELECT 1', publishing),
  );
  await expect(running).rejects.toBe(failure);
});
