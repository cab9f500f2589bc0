"""`validate`: the published examples, computed again by the code that bakes."""

from . import line_examples, sea_examples
from .report import Report

EXAMPLES = (
    line_examples.round_trip,
    line_examples.eight_samples,
    line_examples.undersampled,
    sea_examples.elfouhaily_sea,
    line_examples.from_autocovariance,
    sea_examples.slopes,
    sea_examples.lattice,
)


def validate() -> Report:
    examples = [example() for example in EXAMPLES]
    checks = [check for some, _ in examples for check in some]
    failed = sum(not check.passed for check in checks)
    rows = [
        (c.name, f"{c.published:.4g}", c.source, f"{c.ours:.4g}", f"{c.tolerance:.2g}", "pass" if c.passed else "FAIL")
        for c in checks
    ]
    return Report(
        "Windsea beside the papers",
        f"{len(checks) - failed} of {len(checks)} checks pass. Random figures are allowed four standard errors.",
        [("Check", "Published", "Source", "Ours", "Tolerance", "Verdict"), *rows],
        {"passed": not failed, "checks": [vars(check) | {"passed": check.passed} for check in checks]},
        [figure for _, figure in examples],
        passed=not failed,
    )
