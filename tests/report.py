"""Prints what failed in the steps that tests/scripts.sh ran, and then counts the tests.

report.py RESULTS_FOLDER SCRIPT_STATUS

A step that failed with no failed test counts as one failure.
"""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple
from xml.etree import ElementTree

MOST_TESTS_OF_A_STEP = 8
MOST_LINES = 5
MOST_CHARACTERS = 240

CAUSE = re.compile(r"\berror\b|: Failure|Sanitizer|Exception:|\.(py|sh):\d+|\bSC\d{4}\b|^E: ", re.IGNORECASE)

Outcome = Literal["passed", "failed", "skipped"]


class Result(NamedTuple):
    name: str
    outcome: Outcome
    message: str = ""


def read_tests(path: Path) -> Iterator[Result]:
    """Reads CTest's or GoogleTest's JUnit file, or dotnet's TRX file."""
    try:
        root = ElementTree.parse(path).getroot()
    except ElementTree.ParseError as error:
        yield Result(path.name, "failed", f"The results cannot be read: {error}")
        return
    for case in root.iterfind(".//testcase"):
        name = case.get("name", "")
        if case.find("failure") is not None:
            output = "".join(case.itertext())
            cause = CAUSE.search(output)
            yield Result(name, "failed", output[output.rfind("\n", 0, cause.start()) + 1 :] if cause else output)
        else:
            ran = case.get("status") == "run" and case.find("skipped") is None
            yield Result(name, "passed" if ran else "skipped")
    outcomes: dict[str, Outcome] = {"Passed": "passed", "NotExecuted": "skipped"}
    for case in root.iterfind(".//{*}UnitTestResult"):
        outcome = outcomes.get(case.get("outcome", ""), "failed")
        yield Result(case.get("testName", ""), outcome, case.findtext(".//{*}ErrorInfo/{*}Message", ""))


def explain(log: str) -> str:
    """The log's errors, or else its end."""
    lines = [line for line in log.splitlines() if line.strip()]
    return "\n".join(dict.fromkeys(filter(CAUSE.search, lines)) or lines[-MOST_LINES:])


def show(title: str, message: str) -> None:
    print(title[:MOST_CHARACTERS])
    for line in [line for line in message.splitlines() if line.strip()][:MOST_LINES]:
        print(f"    {line.strip()[:MOST_CHARACTERS]}")


def report_step(step: Path) -> list[Result]:
    results = [result for path in sorted([*step.glob("*.xml"), *step.glob("*.trx")]) for result in read_tests(path)]
    failures = [result for result in results if result.outcome == "failed"]
    status = step / "status"
    if failures:
        print(f"FAILED step: {step.name}")
        for number, failure in enumerate(failures):
            show(f"  FAILED test: {failure.name}", failure.message if number < MOST_TESTS_OF_A_STEP else "")
    elif not status.exists() or int(status.read_text()) != 0:
        show(f"FAILED step: {step.name}", explain((step / "log").read_text(errors="replace")))
        results.append(Result(step.name, "failed"))
    return results


def main(folder: Path, script_status: int) -> int:
    counts = Counter(result.outcome for step in sorted(folder.iterdir()) for result in report_step(step))
    if script_status != 0:
        print(f"FAILED: the script stopped early, with status {script_status}")
        counts["failed"] += 1
    print(f"{counts['passed']} passed, {counts['failed']} failed, {counts['skipped']} skipped")
    return 1 if counts["failed"] else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), int(sys.argv[2])))
