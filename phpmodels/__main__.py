"""`python -m phpmodels` is the `phpmodels` command."""

from phpmodels.cli import main

if __name__ == "__main__":
    main()
