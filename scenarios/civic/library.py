"""A library between two districts, one of which organises. The town is synthetic."""

from scenarios import Scenario

scenario = Scenario(
    [
        # (km along the high street, district, people)
        (0.2, "Old town", 500),
        (0.6, "Old town", 700),
        (1.0, "Old town", 600),
        (1.4, "Old town", 300),
        (1.2, "New estate", 500),
        (2.0, "New estate", 400),
        (2.6, "New estate", 900),
        (3.0, "New estate", 800),
        (3.4, "New estate", 400),
    ],
    title="A library between the old town and the new estate",
    question="No one resident gains by lying. What if the young families' district organises?",
    lesson=(
        "Acting as one, the new estate pulls the median rule's site its way, at the old town's "
        "expense. It gains nothing under the largest group's median."
    ),
    synthetic=True,
    units="km",
    rules=["mdm", "mgdm", "nrm"],
    start="truthful",
    coalitions="New estate",
    coalition_goal="total",
)
