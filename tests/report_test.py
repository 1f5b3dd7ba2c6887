"""Tests how report.py counts skipped tests."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

NO_PEER = "XGBoost is not installed."
NO_NEON = "This processor lacks Neon."


def trx(reason: str | None) -> str:
    """dotnet's results for one test, which passed or else was skipped for the reason."""
    output = f"<Output><ErrorInfo><Message>{reason}</Message></ErrorInfo></Output>" if reason else ""
    outcome = "NotExecuted" if reason else "Passed"
    return f"""<TestRun xmlns="http://microsoft.com/schemas/VisualStudio/TeamTest/2010"><Results>
        <UnitTestResult testName="Suite.Test" outcome="{outcome}">{output}</UnitTestResult>
        </Results></TestRun>"""


def ctest(reason: str) -> str:
    return f"""<testsuite><testcase name="Suite.Test" classname="Suite.Test" status="notrun">
        <skipped message="SKIP_REGULAR_EXPRESSION_MATCHED"/>
        <system-out>[ RUN      ] Suite.Test\ntest.cpp:63: Skipped\n{reason}\n[  SKIPPED ] Suite.Test</system-out>
        </testcase></testsuite>"""


def googletest(suite: str, skipped: bool) -> str:
    inside = f'<skipped message="test.cpp:63&#x0A;{NO_NEON}"/>' if skipped else ""
    return f'<testsuite><testcase name="Test" classname="{suite}" status="run">{inside}</testcase></testsuite>'


class SkipTests(unittest.TestCase):
    def report(self, files: dict[str, str], options: list[str], last_line: str) -> str:
        """Reports on files named STEP/FILE, and checks the last line and the status."""
        with tempfile.TemporaryDirectory() as folder:
            for name, text in files.items():
                path = Path(folder, name)
                path.parent.mkdir(exist_ok=True)
                path.write_text(text)
                (path.parent / "status").write_text("0\n")
            command = [sys.executable, str(Path(__file__).with_name("report.py")), folder, "0", *options]
            process = subprocess.run(command, capture_output=True, text=True)
        self.assertEqual(process.stdout.splitlines()[-1:], [last_line], process.stderr)
        self.assertEqual(process.returncode, 0 if " 0 failed" in last_line else 1)
        return process.stdout

    def test_any_skip_is_allowed_without_a_list(self) -> None:
        self.report({"a/1.trx": trx(NO_PEER)}, [], "0 passed, 0 failed, 1 skipped")

    def test_an_expected_skip_is_counted(self) -> None:
        files = {"a/1.trx": trx(NO_NEON), "a/native.xml": ctest(NO_NEON)}
        self.report(files, ["--expected-skips", "This processor lacks"], "0 passed, 0 failed, 2 skipped")

    def test_an_unexpected_skip_fails_and_is_listed(self) -> None:
        for name, text in {"a/1.trx": trx(NO_PEER), "a/native.xml": ctest(NO_PEER)}.items():
            with self.subTest(name):
                output = self.report({name: text}, ["--expected-skips", NO_NEON], "0 passed, 1 failed, 0 skipped")
                self.assertIn("Suite.Test", output)
                self.assertIn(NO_PEER, output)

    def test_a_disabled_test_is_unexpected(self) -> None:
        disabled = '<testsuite><testcase name="Suite.Test" status="disabled"/></testsuite>'
        self.report({"a/native.xml": disabled}, ["--expected-skips", NO_NEON], "0 passed, 1 failed, 0 skipped")

    def test_a_test_that_another_step_ran_is_not_skipped(self) -> None:
        for first, second in [(NO_PEER, None), (None, NO_PEER)]:
            files = {"a/1.trx": trx(first), "b/1.trx": trx(second)}
            self.report(files, ["--expected-skips", NO_NEON], "1 passed, 0 failed, 0 skipped")

    def test_a_namesake_does_not_hide_a_skip(self) -> None:
        self.report({"a/1.trx": trx(NO_PEER), "a/2.trx": trx(None)}, [], "1 passed, 0 failed, 1 skipped")
        suites = {"a/0.xml": googletest("One", skipped=True), "b/0.xml": googletest("Two", skipped=False)}
        self.report(suites, ["--expected-skips", NO_NEON], "1 passed, 0 failed, 1 skipped")


if __name__ == "__main__":
    unittest.main()
