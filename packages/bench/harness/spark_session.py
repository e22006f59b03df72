"""A quiet Spark session that listens on one address, by default loopback."""

import os

from pyspark.sql import SparkSession


def open_spark(master: str, settings: dict[str, str] | None = None, address: str = "127.0.0.1") -> SparkSession:
    os.environ["SPARK_LOCAL_IP"] = os.environ["SPARK_LOCAL_HOSTNAME"] = address
    builder = SparkSession.builder.master(master)
    quiet = {"spark.ui.enabled": "false", "spark.ui.showConsoleProgress": "false"}
    for key, value in {**quiet, **(settings or {})}.items():
        builder = builder.config(key, value)
    spark = builder.getOrCreate()
    spark.sparkContext.setLogLevel("ERROR")
    return spark
