"""`python -m metric_matching` runs the command."""

from ._command import main

if __name__ == "__main__":
    raise SystemExit(main())
