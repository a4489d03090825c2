"""Print the table of docs/audit.md: python -m benchmarks.audit_table"""

from mechanisms.objectives import MAIN_OBJECTIVES
from mechanisms.rules import catalogue
from simulation import audit

GAMES = {
    "false label": {"lies": "group"},
    "group, `each`": {"coalitions": "group"},
    "group, `total`": {"coalitions": "group", "coalition_goal": "total"},
}
WORDS = {"manipulable": "**pays**", "none-found": "none found"}

if __name__ == "__main__":
    header = ["rule", "false place", *GAMES, *MAIN_OBJECTIVES]
    print("|", " | ".join(header), "|\n" + "|---" * len(header) + "|")
    for rule in catalogue().values():
        if rule.tracker or rule.name.removeprefix("opt-") in MAIN_OBJECTIVES:
            plain = audit(rule.name, trials=6000)
            others = [
                audit(rule.name, objectives=["magc"], trials=1500, **game)  # type: ignore[arg-type]
                for game in GAMES.values()
            ]
            cells = [WORDS[each.verdict] for each in (plain, *others)]
            ratios = [worst["ratio"] for worst in plain.worst.values()]
            cells += [f"{ratio:.2f}" if ratio < 100 else f"{ratio:,.0f}" for ratio in ratios]
            print(f"| `{rule.name}` |", " | ".join(cells), "|", flush=True)
