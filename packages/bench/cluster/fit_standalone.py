"""Fits on a standalone Spark cluster. It says when its executors have started, and goes on when its input ends."""

import json
import sys
import time
from pathlib import Path

from pyspark.ml.recommendation import ALS
from spark_iterations import event_log_settings, logged_iterations
from spark_session import open_spark

settings = json.loads(sys.argv[1])
params, events = settings["params"], Path("events").absolute()
spark = open_spark(settings["master"], {**settings["spark"], **event_log_settings(events)}, settings["address"])
# The driver is listed among the executors.
while len(spark._jsc.sc().statusTracker().getExecutorInfos()) <= settings["executors"]:
    time.sleep(0.1)
print("ready", flush=True)
sys.stdin.read()

frame = spark.read.csv(settings["file"], header=True, schema="user INT, item INT, rating FLOAT, timestamp LONG")
ALS(**params, seed=0).fit(frame).save(str(Path("model").absolute()))
print("saved", flush=True)
blas = spark._jvm.dev.ludovic.netlib.blas.BLAS.getInstance().getClass().getSimpleName()
spark.stop()
print(json.dumps({"iterations": logged_iterations(events, params["maxIter"]), "blas": blas}))
