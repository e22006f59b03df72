"""From a CSV to a saved model with pandas and implicit, as its users write it."""

import json
import resource
import sys

import numpy as np
from implicit.cpu.als import AlternatingLeastSquares
from workload import read_matrix

settings = json.loads(sys.argv[1])
params = settings["params"]
confidence = read_matrix(settings["file"])
confidence.data = 1 + params["alpha"] * confidence.data
model = AlternatingLeastSquares(
    factors=params["rank"],
    regularization=params["regParam"],
    iterations=params["maxIter"],
    num_threads=settings["threads"],
    random_state=np.random.default_rng(0),
)
model.fit(confidence, show_progress=False)
model.save(settings["out"])
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(json.dumps({"peakBytes": peak}))
