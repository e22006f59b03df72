"""Times the iterations of an ALS fit from Spark's own event log."""

import json
from itertools import pairwise
from pathlib import Path


def event_log_settings(folder: Path) -> dict[str, str]:
    """Makes the folder, and gives the settings that keep a plain log in it."""
    folder.mkdir(parents=True)
    return {
        "spark.eventLog.enabled": "true",
        "spark.eventLog.dir": str(folder),
        "spark.eventLog.compress": "false",
        "spark.eventLog.rolling.enabled": "false",
    }


def logged_iterations(folder: Path, max_iter: int) -> list[dict]:
    """The seconds and the end, in epoch milliseconds, of each iteration but the first. Spark must have stopped."""
    # Each half-step ends with the stage that sends its factors on.
    events = [json.loads(line) for line in next(folder.glob("[!.]*")).open()]
    stages = [event["Stage Info"] for event in events if event["Event"] == "SparkListenerStageCompleted"]
    ends = sorted(stage["Completion Time"] for stage in stages if stage["Stage Name"].startswith("flatMap at ALS"))
    assert len(ends) == 2 * max_iter, [stage["Stage Name"] for stage in stages]
    return [{"seconds": (later - earlier) / 1000, "at": later} for earlier, later in pairwise(ends[1::2])]
