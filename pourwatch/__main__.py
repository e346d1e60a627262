import sys

from pourwatch._hidden_packages import refuse_hidden_packages

try:
    refuse_hidden_packages()  # with -m, the current folder is searched first
except ImportError as error:
    print(f"pourwatch: {error}", file=sys.stderr)
    sys.exit(4)  # Pourwatch failed. Python would exit 1, which here means a non-compliant pour.
else:
    from pourwatch._cli import main

    main()
