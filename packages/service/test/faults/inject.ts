import { until } from '../rig.ts';
import { STEPS, type Case, type Step } from './cases.ts';
import type { World } from './world.ts';

function isAlive(pid: number) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Runs a command, and strikes it with the fault at the step. */
export async function runWithFault(world: World, [action, stepName, fault]: Case, args: string[]) {
  const { trap, disk, proxies, webhook, api } = world;
  const step: Step = STEPS[stepName];
  trap.reset();
  const command = world.start(...args);
  const reached = <T>(held: Promise<T>) =>
    Promise.race([
      held,
      command.ended.then(({ stderr }) =>
        Promise.reject(new Error(`It never came to ${stepName}:\n${stderr}`)),
      ),
    ]);
  async function strike() {
    const { worker } = trap;
    if (fault === 'full disk') disk.fill();
    if (fault === 'kill' && action !== 'release') command.child.kill('SIGTERM');
    if (fault === 'kill' && action === 'release')
      await api(`POST /api/jobs/${(await api('GET /api/jobs')).jobs[0].id}/kill`);
    if (fault !== 'kill -9') return;
    // A promotion's command outlives its process, and must report for it. A rollback's dies with it.
    if (action === 'rollback') command.child.kill('SIGSTOP');
    process.kill(worker, 'SIGKILL');
    if (action === 'rollback') command.child.kill('SIGKILL');
    await command.ended;
    await until(() => !isAlive(worker));
  }

  if (step.at === 'disk') {
    await reached(trap.hold(fault === 'lost reply' ? step.last : step.first));
    await strike();
    trap.release(fault === 'error' ? 'fail' : fault === 'lost reply' ? 'lose reply' : 'go');
  } else if (step.at === 'webhook') {
    const response = await reached(webhook.hold());
    await strike();
    if (fault === 'kill') command.child.kill('SIGTERM');
    if (fault === 'lost reply') response.destroy();
    else response.writeHead(fault === 'error' ? 400 : 200).end();
  } else {
    const request = await reached(proxies[step.at].hold(step.request));
    if (fault.startsWith('lost') || fault === 'kill -9') await request.swallowReply();
    proxies[step.at].isDown = fault === 'error' || fault === 'lost server';
    await strike();
    // A kill meets a server that has frozen.
    if (fault === 'full disk') request.pass();
    else if (fault !== 'kill') request.cut();
  }
  const outcome = await command.ended;
  proxies.mysql.isDown = proxies.redis.isDown = false;
  return outcome;
}
