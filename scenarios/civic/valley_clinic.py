"""A clinic on a valley road. The valley is synthetic."""

from scenarios import Scenario

# People at each kilometre mark. A row is one agent: a hamlet or a street that reports as one.
TOWN = {1: 300, 2: 520, 3: 760, 4: 900, 5: 640, 6: 410, 8: 220, 10: 150}
FARMS = {7: 90, 9: 120, 12: 160, 14: 140, 17: 110, 20: 80, 23: 60}
UPLAND = {26: 30, 28: 45, 29: 70, 30: 55, 32: 25}

scenario = Scenario(
    [
        (km, group, people)
        for group, homes in {"Town": TOWN, "Farms": FARMS, "Upland": UPLAND}.items()
        for km, people in homes.items()
    ],
    title="A clinic on the valley road",
    question="Where should the clinic go, when a small community lives far up the valley?",
    lesson=(
        "The fairest site by groups' total distance is in town; "
        "the fairest by their average distance is more than 10 km further up."
    ),
    synthetic=True,
    units="km",
    rules=["mdm", "mgdm", "nrm", "mean"],
    activation=0.3,
)
