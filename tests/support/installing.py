"""Makes a package's source look installed, without pip."""

import os
import tomllib


def install(package, site, monkeypatch):
    """For this process and its children, until the test ends."""
    settings = tomllib.loads((package / "pyproject.toml").read_text())
    project = settings["project"]
    info = site / f"{project['name'].replace('-', '_')}-{project['version']}.dist-info"
    info.mkdir(parents=True)
    (info / "METADATA").write_text(f"Name: {project['name']}\nVersion: {project['version']}\n")
    with (info / "entry_points.txt").open("w") as file:
        for group, points in project["entry-points"].items():
            print(f"[{group}]", *(f"{name} = {target}" for name, target in points.items()), sep="\n", file=file)
    for folder in settings["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]:
        (site / (package / folder).name).symlink_to(package / folder)
    monkeypatch.syspath_prepend(site)
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)
