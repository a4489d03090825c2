"""Where the paper's text and the computation differ. None of these changes a bound."""

DIFFERENCES = {
    "Example 2": (
        "The optimum is (2k+1)/(6k), at (4k-1)/(6k). The text's 1/3 at 2/3 is the limit, and so is "
        "its 2/3 for NRM. Appendix 1 repeats this for the median of medians."
    ),
    "Proposition 6": "The proof names NRM and mtgc where it means RM and magc.",
    "Proposition 5": (
        "The value (n-1)/4 needs n of at least 4. At n = 3 the value is 3/4, not 1/2."
    ),
    "Proposition 3": "The profile has 2m agents, not m. Appendix 1 says the same.",
    "Appendix 2, mtgc": (
        "The optimum stands at 2|Gmax|/(2|Gmax|+|Gk|). That is the text's 2/3 only for equal sizes."
    ),
    "Table 1": "The Omega entries under UB are lower bounds on those rules' ratios.",
    "Proposition 2": (
        "The proof bounds the liar's change in cost from above by 0. It needs, and its terms give, "
        "a bound from below."
    ),
    "Theorem 2": (
        "The proof takes the first site to lie between the two agents. A site outside them has a "
        "finite ratio too; the same step covers it on the whole line, but not in a bounded domain."
    ),
    "Theorem 6": "The proof's first display has d(y, x) where it means d(y*, x).",
    "Theorem 7": (
        "The proof's last bound must count the agents at the right median too, and is not strict: "
        "Example 1 has a ratio of exactly 2."
    ),
    "Corollary 2": "It points to the result on MDM under mtgc, and means the one under magc.",
    "Theorem 9": "The proof assumes Delta > 0. Its steps also hold for 0, which it must cover.",
}
