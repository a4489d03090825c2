"""A station on a line that bends round a hill. The railway and its villages are synthetic."""

from scenarios import Scenario

# Kilometres east and north. With real data, give lat and lon, and route="railway.geojson".
RAILWAY = [(0, 0), (1, 5), (3, 9), (6, 10), (9, 9), (11, 5), (12, 0)]
VILLAGES = {
    "x": [0.4, -0.3, 1.6, 2.4, 6.2, 9.6, 11.5, 11.6],
    "y": [0.5, 2.0, 5.2, 8.8, 10.6, 8.9, 4.6, 0.8],
    "commuters": [900, 700, 500, 250, 150, 120, 200, 300],
    "pupils": [60, 80, 90, 70, 120, 260, 380, 420],
}

scenario = Scenario(
    VILLAGES,
    title="A station on the hill line",
    question="The line is given. Which of two available lots should get the station?",
    lesson=(
        "The goods yard is the better lot by groups' total distance, and the summit by their "
        "average distance. The balanced-average rule lands nearer the summit."
    ),
    synthetic=True,
    groups={"commuters": "Commuters", "pupils": "Pupils"},
    route=RAILWAY,
    units="km",
    sites={"Goods yard": (2.0, 7.0), "Summit": (6.0, 10.0)},
    rules=["mgdm", "balanced", "balanced-average"],
    objectives=["mtgc", "magc"],
)
