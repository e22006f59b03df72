import { alsTasks } from '@halfstep/als';
import { serveTasks } from '@halfstep/executor';
import { linearTasks } from '@halfstep/features';
import { rankerTasks } from '@halfstep/ranker';
import { similarityTasks } from '@halfstep/search';

serveTasks({ ...alsTasks, ...rankerTasks, ...linearTasks, ...similarityTasks });
