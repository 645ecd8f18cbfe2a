"""``python -m chordrec`` is the ``chordrec`` command."""

from chordrec.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
