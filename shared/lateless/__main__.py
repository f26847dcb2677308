import sys

from lateless.cli import main

sys.exit(main())
