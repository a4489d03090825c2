"""A platform on the left-right scale, for the voters of the 1996 US election."""

from scenarios import Scenario

scenario = Scenario(
    "data/anes_1996.csv",
    title="An election platform, 1996",
    question="Which platform, from 1 (left) to 7 (right), is fair to all three camps?",
    lesson=(
        "When the platform is the average answer, three in four voters claim an extreme. "
        "When it is the median, nobody needs to."
    ),
    credit=(
        "American National Election Studies 1996 (public domain), as shipped by statsmodels: "
        "944 respondents by party and self-placement, with leaners counted as independents."
    ),
    units="points",
    rules=["mdm", "mgdm", "balanced", "mean"],
    start="truthful",
)
