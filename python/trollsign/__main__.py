"""`python -m trollsign`."""

from trollsign.cli import main

main()
