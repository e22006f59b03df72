import type { ColdUser } from '@halfstep/serving';
import { z } from 'zod';
import { ListFile } from './list-file.ts';

const coldUser = z.object({
  id: z.string(),
  label: z.string().nullish(),
  seen: z.array(z.int()).readonly().optional(),
});

export const COLD_USERS = new ListFile<ColdUser>('halfstep-cold-users', 1, 'users', coldUser);
