// The entry of the processes in which the driver service checks, runs and republishes jobs.
import { serveOrder } from '@halfstep/service';
import { withExecutor } from './master.ts';

serveOrder(withExecutor);
