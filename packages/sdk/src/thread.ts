import { alsTasks } from '@halfstep/als';
import { serveTasks } from '@halfstep/executor';
import { linearTasks, similarityTasks } from '@halfstep/features';
import { rankerTasks } from '@halfstep/ranker';

serveTasks({ ...alsTasks, ...rankerTasks, ...linearTasks, ...similarityTasks });
