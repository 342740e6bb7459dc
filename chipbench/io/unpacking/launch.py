"""The script that starts the unpacking process, without the cost of importing the package's public API."""

import sys
from types import ModuleType

if __name__ == "__main__":
    sys.modules["chipbench"] = package = ModuleType("chipbench")
    package.__path__ = [sys.argv[1]]

    from chipbench.io.unpacking.sheets import serve

    serve(int(sys.argv[2]))
