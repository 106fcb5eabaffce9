#!/usr/bin/env python
from underwriting.cli import main

if __name__ == "__main__":
    main()
