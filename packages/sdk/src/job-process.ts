// The entry of the service's processes, which check, run and republish jobs, and of its threads, which serve models.
import { isMainThread } from 'node:worker_threads';
import { serveModel, serveOrder } from '@halfstep/service';
import { withExecutor } from './master.ts';

if (isMainThread) serveOrder(withExecutor);
else serveModel();
