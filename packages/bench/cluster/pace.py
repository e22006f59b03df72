"""Holds processes to a share of a core each, by stopping them while they are over budget, until its input ends.

It then prints samples of the sum of their CPU seconds. Node cannot read another process's CPU clock.
"""

import ctypes
import json
import os
import select
import signal
import sys
import time

PERIODS_PER_SAMPLE = 10


def cpu_clock(pid: int) -> int:
    clock = ctypes.c_int()
    if failure := ctypes.CDLL(None).clock_getcpuclockid(pid, ctypes.byref(clock)):
        raise OSError(failure, f"Process {pid} has no CPU clock")
    return clock.value


settings = json.loads(sys.argv[1])
clocks = {pid: cpu_clock(pid) for pid in settings["pids"]}
budgets = {pid: time.clock_gettime(clock) for pid, clock in clocks.items()}
samples, periods, before = [], 0, time.monotonic()
while not select.select([sys.stdin], [], [], settings["periodSeconds"])[0]:
    now, total = time.monotonic(), 0.0
    earned, before = settings["share"] * (now - before), now
    for pid, clock in clocks.items():
        spent = time.clock_gettime(clock)
        budgets[pid] = min(budgets[pid] + earned, spent + settings["creditSeconds"])
        os.kill(pid, signal.SIGCONT if spent <= budgets[pid] else signal.SIGSTOP)
        total += spent
    if periods % PERIODS_PER_SAMPLE == 0:
        samples.append({"at": 1000 * time.time(), "seconds": total})
    periods += 1
for pid in clocks:
    os.kill(pid, signal.SIGCONT)
print(json.dumps(samples))
