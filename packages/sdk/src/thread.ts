import { alsTasks } from '@halfstep/als';
import { serveTasks } from '@halfstep/executor';
import { linearTasks } from '@halfstep/features';

serveTasks({ ...alsTasks, ...linearTasks });
