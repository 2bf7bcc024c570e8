"""For running a library's own test cases."""

import pytest


def expect_refusal(case, error, *tests_that_need_integers):
    def refused(test):
        def run(self):
            with pytest.raises(error, match="only continuous problems"):
                test(self)

        return run

    for name in tests_that_need_integers:
        setattr(case, f"test_{name}", refused(getattr(case, f"test_{name}")))
