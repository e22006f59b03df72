import { alsTasks } from '@halfstep/als';
import { serveTasks } from '@halfstep/executor';
import { linearTasks, similarityTasks } from '@halfstep/features';

serveTasks({ ...alsTasks, ...linearTasks, ...similarityTasks });
