"""Fits PySpark's LogisticRegression: fit_spark.py ROWS.json PARAMS.json OUT.json"""

import json
import sys
from pathlib import Path

from pyspark.ml.classification import LogisticRegression
from pyspark.ml.evaluation import BinaryClassificationEvaluator
from pyspark.ml.linalg import Vectors
from pyspark.sql import SparkSession


def main(rows_path: str, params_path: str, out_path: str) -> None:
    spark = (
        SparkSession.builder.master("local[1]")
        .config("spark.ui.enabled", "false")
        .config("spark.ui.showConsoleProgress", "false")
        .config("spark.driver.host", "127.0.0.1")
        .getOrCreate()
    )
    spark.sparkContext.setLogLevel("ERROR")
    rows = [
        (float(label), float(weight), Vectors.dense(features))
        for label, weight, features in json.loads(Path(rows_path).read_text())
    ]
    frame = spark.createDataFrame(rows, ["label", "weight", "features"]).cache()
    fits = []
    for params in json.loads(Path(params_path).read_text()):
        model = LogisticRegression(weightCol="weight", **params).fit(frame)
        scored = model.transform(frame)
        fit = {"params": params, "coefficients": model.coefficients.toArray().tolist()}
        fit["intercept"] = model.intercept
        fit["iterations"] = model.summary.totalIterations
        fit["objective"] = model.summary.objectiveHistory[-1]
        for metric in ["areaUnderROC", "areaUnderPR"]:
            evaluator = BinaryClassificationEvaluator(metricName=metric, weightCol="weight", numBins=0)
            fit[metric] = evaluator.evaluate(scored)
        fits.append(fit)
    Path(out_path).write_text(json.dumps({"spark": spark.version, "fits": fits}))
    spark.stop()


if __name__ == "__main__":
    main(*sys.argv[1:])
