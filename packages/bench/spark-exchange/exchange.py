"""Moves models between PySpark and the halfstep command line, and fails if their predictions differ."""

import math
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from pyspark.ml.recommendation import ALS, ALSModel
from pyspark.sql import DataFrame, SparkSession

HALFSTEP = Path(__file__).resolve().parents[3] / "scripts" / "halfstep"
TOLERANCE = 1e-5
# Two fits round differently in every iteration, where an exchanged model is the same bits.
REFIT_TOLERANCE = 1e-3

Row = tuple[int, int, float]
Predictions = dict[tuple[int, int], float]


def halfstep(command: str) -> None:
    subprocess.run([HALFSTEP, "--quiet", *command.split()], check=True, stdout=subprocess.DEVNULL)


def made_up_rows(users: int, items: int, each: int) -> list[Row]:
    draw = random.Random(1)
    user_ids = [-(2**31), 2**31 - 1, *range(-1, users - 3)]
    return [
        (user, item * 7, float(draw.randint(1, 5))) for user in user_ids for item in draw.sample(range(items), each)
    ]


def as_predictions(frame: DataFrame) -> Predictions:
    return {(int(user), int(item)): value for user, item, value in frame.select("user", "item", "prediction").collect()}


def largest_gap(ours: Predictions, theirs: Predictions) -> float:
    """Infinite unless both have the same pairs, and no prediction for the same ones."""
    known = [{pair for pair, value in side.items() if not math.isnan(value)} for side in (ours, theirs)]
    if ours.keys() != theirs.keys() or known[0] != known[1]:
        return math.inf
    return max(abs(ours[pair] - theirs[pair]) for pair in known[0])


class Case:
    """Ratings in a folder of their own, with every pair of their ids and of one unknown id to predict."""

    def __init__(self, spark: SparkSession, name: str, rows: list[Row]) -> None:
        self.spark, self.name = spark, name
        self.ratings = spark.createDataFrame(rows, "user int, item int, rating float")
        self.ratings.write.parquet(f"{name}/ratings")
        users, items = ({row[side] for row in rows} | {-5} for side in (0, 1))
        self.pairs = spark.createDataFrame([(user, item) for user in users for item in items], "user int, item int")
        self.pairs.write.parquet(f"{name}/pairs")

    def agrees(self, what: str, ours: str, theirs: ALSModel, tolerance: float = TOLERANCE) -> bool:
        # Through Parquet, which also shows that Spark reads a published file.
        halfstep(f"predict {ours} {self.name}/pairs --out {ours}.parquet")
        predictions = as_predictions(self.spark.read.parquet(f"{ours}.parquet"))
        gap = largest_gap(predictions, as_predictions(theirs.transform(self.pairs)))
        print(f"{self.name:9} {what:18} {len(predictions):6} pairs, largest difference {gap:.1e}", flush=True)
        return gap <= tolerance

    def check_export(self, flags: str) -> bool:
        name = self.name
        halfstep(f"train {name}/ratings --out {name}/trained {flags}")
        halfstep(f"export {name}/trained --out {name}/exported")
        return self.agrees("halfstep to Spark", f"{name}/trained", ALSModel.load(f"{name}/exported"))

    def check_both_ways(self, rank: int, implicit: bool) -> bool:
        name = self.name
        model = ALS(rank=rank, maxIter=5, seed=42, implicitPrefs=implicit).fit(self.ratings)
        model.save(f"{name}/saved")
        halfstep(f"import {name}/saved --out {name}/imported")
        flags = f"--rank {rank} --max-iter 5 --seed 42 --init spark {'--implicit-prefs' if implicit else ''}"
        return all(
            [
                self.agrees("Spark to halfstep", f"{name}/imported", model),
                self.check_export(flags),
                self.agrees("fitted by each", f"{name}/trained", model, REFIT_TOLERANCE),
            ]
        )


def main() -> bool:
    os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
    settings = {"spark.ui.enabled": False, "spark.ui.showConsoleProgress": False, "spark.sql.shuffle.partitions": 2}
    spark = SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
    spark.sparkContext.setLogLevel("ERROR")
    print(f"Spark {spark.version}")
    rows = made_up_rows(300, 200, 25)
    passed = [
        # Readers are strictest with pages of only a few values.
        Case(spark, "tiny", made_up_rows(4, 3, 2)).check_both_ways(rank=2, implicit=False),
        Case(spark, "explicit", rows).check_both_ways(rank=10, implicit=False),
        Case(spark, "implicit", rows).check_both_ways(rank=50, implicit=True),
        Case(spark, "biased", rows).check_export("--bias"),
    ]
    spark.stop()
    return all(passed)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        sys.exit(0 if main() else "The predictions differ by more than the tolerance.")
