"""The `fairsite` command, from a checkout. With no arguments it plays the demonstration."""

from simulation.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
