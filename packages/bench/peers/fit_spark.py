"""From a CSV to a saved model with PySpark. Iterations are timed from its own event log."""

import json
import re
import sys
from pathlib import Path

import numpy as np
from pyspark.ml.recommendation import ALS
from spark_session import open_spark
from workload import cached_matrix, loss_of

settings = json.loads(sys.argv[1])
params, folder = settings["params"], Path(settings["folder"])
(folder / "events").mkdir(parents=True)
spark = open_spark(
    settings["master"],
    {
        "spark.driver.memory": settings["heap"],
        "spark.executor.memory": settings["heap"],
        "spark.local.dir": str(folder / "local"),
        "spark.eventLog.enabled": "true",
        "spark.eventLog.dir": str(folder / "events"),
        "spark.eventLog.compress": "false",
        "spark.eventLog.rolling.enabled": "false",
    },
)
frame = spark.read.csv(settings["file"], header=True, schema="user INT, item INT, rating FLOAT, timestamp LONG")
known = {key: params[key] for key in ["rank", "maxIter", "regParam", "alpha", "implicitPrefs"]}
blocks = {"numUserBlocks": settings["blocks"], "numItemBlocks": settings["blocks"]}
ALS(**known, **blocks, seed=0).fit(frame).save(str(folder / "model"))
status = Path(f"/proc/{spark._jvm.ProcessHandle.current().pid()}/status").read_text()
peak = int(re.search(r"VmHWM:\s+(\d+)", status)[1]) * 1024
spark.stop()

# Each half-step ends with the stage that sends its factors on.
events = [json.loads(line) for line in next((folder / "events").glob("[!.]*")).open()]
stages = [event["Stage Info"] for event in events if event["Event"] == "SparkListenerStageCompleted"]
ends = sorted(stage["Completion Time"] for stage in stages if stage["Stage Name"].startswith("flatMap at ALS"))
assert len(ends) == 2 * params["maxIter"], [stage["Stage Name"] for stage in stages]
iterations = [{"seconds": (later - earlier) / 1000} for earlier, later in zip(ends[1::2], ends[3::2], strict=False)]


def saved_factors(side: str) -> np.ndarray:
    import pyarrow.parquet as pq

    table = pq.read_table(folder / "model" / side).sort_by("id")
    return table["features"].combine_chunks().flatten().to_numpy().reshape(len(table), -1)


factors = [saved_factors(side) for side in ["userFactors", "itemFactors"]]
iterations[-1]["loss"] = loss_of(cached_matrix(settings["file"]), *factors, params)
print(json.dumps({"iterations": iterations, "peakBytes": peak}))
