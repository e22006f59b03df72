"""From a CSV to a saved model with PySpark. Iterations are timed from its own event log."""

import json
import re
import sys
from pathlib import Path

import numpy as np
from pyspark.ml.recommendation import ALS
from spark_iterations import event_log_settings, logged_iterations
from spark_session import open_spark
from workload import cached_matrix, loss_of

settings = json.loads(sys.argv[1])
params, folder = settings["params"], Path(settings["folder"])
spark = open_spark(
    settings["master"],
    {
        "spark.driver.memory": settings["heap"],
        "spark.executor.memory": settings["heap"],
        "spark.local.dir": str(folder / "local"),
        **event_log_settings(folder / "events"),
    },
)
frame = spark.read.csv(settings["file"], header=True, schema="user INT, item INT, rating FLOAT, timestamp LONG")
known = {key: params[key] for key in ["rank", "maxIter", "regParam", "alpha", "implicitPrefs"]}
blocks = {"numUserBlocks": settings["blocks"], "numItemBlocks": settings["blocks"]}
ALS(**known, **blocks, seed=0).fit(frame).save(str(folder / "model"))
status = Path(f"/proc/{spark._jvm.ProcessHandle.current().pid()}/status").read_text()
peak = int(re.search(r"VmHWM:\s+(\d+)", status)[1]) * 1024
spark.stop()

iterations = logged_iterations(folder / "events", params["maxIter"])


def saved_factors(side: str) -> np.ndarray:
    import pyarrow.parquet as pq

    table = pq.read_table(folder / "model" / side).sort_by("id")
    return table["features"].combine_chunks().flatten().to_numpy().reshape(len(table), -1)


factors = [saved_factors(side) for side in ["userFactors", "itemFactors"]]
iterations[-1]["loss"] = loss_of(cached_matrix(settings["file"]), *factors, params)
print(json.dumps({"iterations": iterations, "peakBytes": peak}))
