"""`python3 -m ifsfit` is the command line."""
from .program import main

raise SystemExit(main())
