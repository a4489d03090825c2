"""A state service centre for Georgia, placed on the map."""

from scenarios import Scenario

scenario = Scenario(
    "data/georgia_1990.csv",
    title="A service centre for Georgia",
    question="Atlanta or Macon: which is fairer to rural and urban Georgians?",
    lesson=(
        "The largest group's median lies in metropolitan Atlanta, where rural residents "
        "travel over a third further than urban ones."
    ),
    credit=(
        "US Census 1990 county figures (public domain), from the Georgia data of Fotheringham, "
        "Brunsdon and Charlton (2002) as shipped by libpysal."
    ),
    groups={"rural": "Rural", "urban": "Urban"},
    space="plane",
    sites={"Atlanta": (33.749, -84.388), "Macon": (32.841, -83.632)},
    rules=["mdm", "mgdm", "balanced-average"],
    objectives=["mtgc", "magc"],
)
