"""Each claim of Zhou, Li and Chan (IJCAI 2022), and the computation that checks it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from simulation.studies.paper.checks import Checker, Verdict

GAPS = ("gap-total", "gap-average", "gap-max")
RATIOS = ("ratio-total", "ratio-average", "ratio-max")
OWN_MEDIAN = "group-median:G1"


class Claim(NamedTuple):
    name: str
    statement: str
    check: Callable[[], Verdict]


def claims(checker: Checker) -> list[Claim]:
    def growth(
        rule: str, objective: str, family: str, formula: str, value: Callable[[int], float]
    ) -> Callable[[], Verdict]:
        return partial(checker.unbounded, rule, objective, family, formula, value)

    def at_most(rule: str, objective: str, bound: float, *family: str) -> Callable[[], Verdict]:
        return partial(checker.upper_bound, rule, objective, bound, family)

    def all_of(*checks: Callable[[], Verdict]) -> Callable[[], Verdict]:
        return lambda: Verdict.of_all([check() for check in checks])

    def strategyproof(*rules: str) -> Callable[[], Verdict]:
        return all_of(*(partial(checker.strategyproof, rule) for rule in rules))

    def forced(*objectives: str, lotteries: bool = False) -> Callable[[], Verdict]:
        return all_of(*(partial(checker.lower_bound, name, lotteries) for name in objectives))

    def values(
        source: str, objective: str, optimum: tuple[float, float], **rules: float
    ) -> Callable[[], Verdict]:
        return partial(checker.example, source, objective, optimum, rules)

    example_2 = [f"example-2:k={k}" for k in (10, 1000, 100_000)]
    mirrored = [f"mirrored-groups:c={c}" for c in (10, 1000, 100_000)]
    many, alone, centre = "many-groups:m={}", "straggler:n={}", "crowded-centre:n={}"
    return [
        Claim("Theorem 1", "no deterministic strategyproof rule bounds a gap", forced(*GAPS)),
        Claim("Theorem 2", "nor a ratio between groups", forced(*RATIOS)),
        Claim("Section 3", "MDM, LDM and RM are strategyproof", strategyproof("mdm", "ldm", "rm")),
        Claim("Proposition 1", "MGDM is strategyproof", strategyproof("mgdm")),
        Claim("Proposition 2", "NRM is strategyproof", strategyproof("nrm")),
        Claim(
            "Proposition 3", "MDM is Ω(m) for mtgc", growth("mdm", "mtgc", many, "m", lambda m: m)
        ),
        Claim(
            "Proposition 4",
            "LDM is Ω(n) for mtgc",
            growth("ldm", "mtgc", alone, "n-1", lambda n: n - 1),
        ),
        Claim("Theorem 3", "MGDM has ratio 3 for mtgc", at_most("mgdm", "mtgc", 3, "example-1")),
        Claim(
            "Example 1",
            "MGDM scores 2 where 2/3 is best",
            values("example-1", "mtgc", (2 / 3, 2 / 3), mgdm=2),
        ),
        Claim("Theorem 4", "no deterministic strategyproof rule beats 2 for mtgc", forced("mtgc")),
        Claim(
            "Proposition 5",
            "RM and NRM are Ω(n) for mtgc",
            all_of(
                *(
                    growth(rule, "mtgc", centre, "(n-1)/2", lambda n: (n - 1) / 2)
                    for rule in ("rm", "nrm")
                )
            ),
        ),
        Claim(
            "Theorem 5",
            "no strategyproof lottery beats 3/2 for mtgc",
            forced("mtgc", lotteries=True),
        ),
        Claim("Theorem 6", "MDM has ratio 3 for magc", at_most("mdm", "magc", 3, *example_2)),
        Claim(
            "Corollary 1",
            "LDM is Ω(n) for magc",
            growth("ldm", "magc", alone, "n-1", lambda n: n - 1),
        ),
        Claim("Corollary 2", "MGDM has ratio 3 for magc", at_most("mgdm", "magc", 3, *example_2)),
        Claim(
            "Corollary 3", "no deterministic strategyproof rule beats 2 for magc", forced("magc")
        ),
        Claim(
            "Proposition 6",
            "RM is Ω(n) for magc",
            growth("rm", "magc", "two-outliers:n={}", "(n+2)/4", lambda n: (n + 2) / 4),
        ),
        Claim("Theorem 7", "NRM has ratio 2 for magc", at_most("nrm", "magc", 2, *example_2)),
        Claim(
            "Example 2",
            "MDM scores 1 and NRM nears 2/3 where the best nears 1/3",
            all_of(
                *(
                    values(
                        f"example-2:k={k}",
                        "magc",
                        ((4 * k - 1) / (6 * k), (2 * k + 1) / (6 * k)),
                        mdm=1,
                        nrm=2 / 3 + 1 / (12 * (2 * k - 1)),
                    )
                    for k in (5, 1000)
                )
            ),
        ),
        Claim(
            "Corollary 4",
            "no strategyproof lottery beats 3/2 for magc",
            forced("magc", lotteries=True),
        ),
        Claim("Section 4", "k-LDM is strategyproof", strategyproof("kldm:2")),
        Claim(
            "Theorem 8",
            "k-LDM has ratio 4 for iif1 and iif2",
            all_of(
                *(
                    at_most(f"kldm:{k}", name, 4, *mirrored)
                    for name in ("iif1", "iif2")
                    for k in (1, 2, 3)
                )
            ),
        ),
        Claim(
            "Theorem 9",
            "no deterministic strategyproof rule beats 4 for IIF",
            forced("iif1", "iif2"),
        ),
        Claim(
            "Appendix 1, mtgc",
            "the median of medians is at least m",
            growth("median-of-medians", "mtgc", many, "m", lambda m: m),
        ),
        Claim(
            "Appendix 1, magc",
            "the median of medians reaches 3",
            at_most("median-of-medians", "magc", 3, *example_2),
        ),
        Claim(
            "Appendix 2, mtgc",
            "a smaller group's median is (2|Gmax|+|Gk|)/|Gk|",
            growth(
                OWN_MEDIAN,
                "mtgc",
                "small-group-total:small=2,large={}",
                "|Gmax|+1",
                lambda n: n + 1,
            ),
        ),
        Claim(
            "Appendix 2, magc",
            "a smaller group's median reaches 3",
            at_most(OWN_MEDIAN, "magc", 3, "small-group-average"),
        ),
        Claim(
            "Guo and Zhou, mtgc",
            "balanced is strategyproof with ratio 2",
            all_of(strategyproof("balanced"), at_most("balanced", "mtgc", 2, "two-neighbours")),
        ),
        Claim(
            "Guo and Zhou, magc",
            "balanced-average is strategyproof with ratio 2",
            all_of(
                strategyproof("balanced-average"),
                at_most("balanced-average", "magc", 2, "two-neighbours"),
            ),
        ),
    ]
