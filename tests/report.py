"""Prints what failed in the steps that tests/scripts.sh ran, and then counts the tests.

A step that failed with no failed test counts as one failure. A test that one step skipped and another ran does not
count as skipped. With --expected-skips, a test that was skipped for any other reason counts as failed.
"""

import argparse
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

# GoogleTest gives a skip's place on one line, and its reason on the next.
SKIP_REASON = re.compile(r":\d+(?:: Skipped)?\n(.*)")

Outcome = Literal["passed", "failed", "skipped"]


class Result(NamedTuple):
    name: str
    outcome: Outcome
    message: str = ""


def read_junit_case(case: ElementTree.Element) -> Result:
    # CTest gives the whole name twice. GoogleTest gives the suite and the test apart.
    name = case.get("name", "")
    suite = case.get("classname", name)
    if suite != name:
        name = f"{suite}.{name}"

    output = "".join(case.itertext())
    if case.find("failure") is not None:
        cause = CAUSE.search(output)
        return Result(name, "failed", output[output.rfind("\n", 0, cause.start()) + 1 :] if cause else output)
    skipped = case.find("skipped")
    if skipped is None:
        status = case.get("status")
        return Result(name, "passed") if status == "run" else Result(name, "skipped", f"Its status is {status}.")
    message = skipped.get("message", "")
    reason = SKIP_REASON.search(message) or SKIP_REASON.search(output)
    return Result(name, "skipped", reason[1] if reason else message)


def read_tests(path: Path) -> Iterator[Result]:
    """Reads CTest's or GoogleTest's JUnit file, or dotnet's TRX file."""
    try:
        root = ElementTree.parse(path).getroot()
    except ElementTree.ParseError as error:
        yield Result(path.name, "failed", f"The results cannot be read: {error}")
        return
    yield from map(read_junit_case, root.iterfind(".//testcase"))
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


def without_skips_run_elsewhere(steps: list[list[Result]]) -> Iterator[Result]:
    for step in steps:
        others = (result for other in steps if other is not step for result in other)
        run_elsewhere = {result.name for result in others if result.outcome != "skipped"}
        yield from (result for result in step if result.outcome != "skipped" or result.name not in run_elsewhere)


def fail_unexpected_skips(results: list[Result], expected_reasons: tuple[str, ...]) -> list[Result]:
    def is_unexpected(result: Result) -> bool:
        return result.outcome == "skipped" and not result.message.startswith(expected_reasons)

    names_by_reason: dict[str, list[str]] = {}
    for result in filter(is_unexpected, results):
        names_by_reason.setdefault(result.message, []).append(result.name)
    for reason, names in names_by_reason.items():
        print(f"FAILED: these tests were skipped for a reason that is not expected: {reason}")
        for name in sorted(names):
            print(f"  SKIPPED test: {name[:MOST_CHARACTERS]}")
    return [result._replace(outcome="failed") if is_unexpected(result) else result for result in results]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results_folder", type=Path)
    parser.add_argument("script_status", type=int)
    parser.add_argument("--expected-skips", nargs="*", metavar="REASON", help="how each expected reason starts")
    arguments = parser.parse_args()

    steps = [report_step(step) for step in sorted(arguments.results_folder.iterdir())]
    results = list(without_skips_run_elsewhere(steps))
    if arguments.expected_skips is not None:
        results = fail_unexpected_skips(results, tuple(arguments.expected_skips))

    counts = Counter(result.outcome for result in results)
    if arguments.script_status != 0:
        print(f"FAILED: the script stopped early, with status {arguments.script_status}")
        counts["failed"] += 1
    print(f"{counts['passed']} passed, {counts['failed']} failed, {counts['skipped']} skipped")
    return 1 if counts["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
