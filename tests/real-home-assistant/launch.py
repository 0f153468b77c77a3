"""Starts Home Assistant with only the integrations that its config names.

Left to itself it adds analytics, backups, a marketplace and more. With `--requirements` this prints
the Python packages that the tests' integrations need.
"""

import json
import sys
from pathlib import Path

import homeassistant

PACKAGE = Path(homeassistant.__file__).parent
USED = ["mqtt", "frontend", "network", "person", "automation", "logger"]
# These are imported by the ones above, and never set up.
IMPORTED = ["backup", "camera", "conversation", "hassio", "recorder", "stream", "tts"]


def requirements(domain):
    manifest = json.loads((PACKAGE / "components" / domain / "manifest.json").read_text())
    yield from manifest.get("requirements", [])
    for dependency in manifest.get("dependencies", []):
        yield from requirements(dependency)


def print_requirements():
    print(f"--constraint {PACKAGE / 'package_constraints.txt'}")
    print(*sorted({each for domain in USED + IMPORTED for each in requirements(domain)}), sep="\n")


def launch():
    from homeassistant import __main__, bootstrap

    bootstrap.DEFAULT_INTEGRATIONS.clear()
    bootstrap.DEFAULT_INTEGRATIONS_RECOVERY_MODE.clear()
    return __main__.main()


if __name__ == "__main__":
    sys.exit(print_requirements() if sys.argv[1:] == ["--requirements"] else launch())
