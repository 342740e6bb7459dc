"""A job's journey to another machine, and its run there.

The receiver starts a fresh harness process for each job. So no plugin is ever imported by a process that outlives a
run, and the versions that are compared with the sender's are those that the run will use.
"""

import hashlib
import json
import os
import platform
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from chipbench.errors import InputError
from chipbench.harness.job import Job
from chipbench.harness.runner import run_job
from chipbench.harness.schedule import provenance
from chipbench.harness.worker import selection_of
from chipbench.io.files import read_bytes
from chipbench.plugin.discovery import set_ambient
from chipbench.plugin.fingerprint import Fingerprints
from chipbench.plugin.isolation.process import Tree
from chipbench.plugin.registry import Registry
from chipbench.plugin.source import Source, installed_sources
from chipbench.plugin.version import VERSION

Folders = Mapping[str, Mapping[str, str]]
"""For each folder of loose plugins, its Python files by relative path. The text is Latin-1, which keeps any bytes."""


@dataclass(frozen=True)
class Reply:
    """At most one of ``record``, ``refusal`` and ``crash`` is set, and none once a job is cancelled."""

    record: str = ""
    """As JSON."""
    refusal: str = ""
    crash: str = ""
    log: str = ""


def loose_folders(plugins: Iterable[Source]) -> Folders:
    """All that loose plugins can import from their own folders."""
    return {
        str(folder): {str(path.relative_to(folder)): read_bytes(path).decode("latin-1") for path in _modules(folder)}
        for folder in {Path(source.name).parent for source in plugins if source.code}
    }


def pack(job: Job, folders: Folders) -> bytes:
    return json.dumps({"chipbench": VERSION, "job": job.to_json(), "folders": folders}).encode()


def receive(parcel: bytes, scratch: Path, cancelled: Callable[[], bool]) -> Reply:
    """Run a packed job."""
    tree, reply = Tree(__name__, os.fsencode(scratch) + b"\0" + parcel), bytearray()
    try:
        while not tree.ended:
            if cancelled():
                return Reply()
            reply += tree.read(0.2)
    finally:
        reply += tree.close()
    if tree.exit_code == 0:
        return Reply(**json.loads(reply))
    return Reply(crash=f"the harness on {platform.node()} {tree.describe_exit()}", log=tree.log.text())


def main(request: int, channel: int) -> None:
    """The harness process of one job."""
    with os.fdopen(request, "rb") as file:
        scratch, _, parcel = file.read().partition(b"\0")
    try:
        job = _unpack(parcel, Path(os.fsdecode(scratch)))
        _verify(job)
    except InputError as error:
        reply = Reply(refusal=f"The worker on {platform.node()} differs from this machine. {error}")
    else:
        reply = Reply(record=json.dumps(run_job(job).to_data()))
    with os.fdopen(channel, "w") as answer:
        json.dump(asdict(reply), answer)


def _modules(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if path.suffix == ".py" and os.access(path, os.R_OK) and path.is_file():
            yield path
        elif os.access(path / "__init__.py", os.R_OK):
            yield from filter(Path.is_file, sorted(path.rglob("*.py")))


def _unpack(packed: bytes, scratch: Path) -> Job:
    """The job with this machine's plugins: those installed here, and copies of the loose ones."""
    parcel = json.loads(packed)
    if parcel["chipbench"] != VERSION:
        raise InputError(f"It has chipbench {VERSION}, not {parcel['chipbench']}.")
    job = Job.from_json(parcel["job"])
    copies = {folder: _copy(files, scratch) for folder, files in parcel["folders"].items()}
    installed = {(source.name, source.target): source for source in installed_sources()}
    plugins = []
    for source in job.plugins:
        if source.code:
            path = Path(source.name)
            plugins.append(replace(source, name=str(copies[str(path.parent)] / path.name)))
        elif own := installed.get((source.name, source.target)):
            plugins.append(replace(own, provides=source.provides))
    return replace(job, plugins=tuple(plugins))


def _copy(files: Mapping[str, str], scratch: Path) -> Path:
    """The same files get the same folder, written once, so that compiled code stays cached between runs."""
    folder = scratch / f"plugins-{hashlib.sha256(json.dumps(files).encode()).hexdigest()[:16]}"
    if not folder.exists():
        draft = Path(tempfile.mkdtemp(dir=scratch))
        for name, text in files.items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            (draft / name).write_bytes(text.encode("latin-1"))
        try:
            draft.rename(folder)
        except OSError:  # another run was quicker
            shutil.rmtree(draft)
    return folder


def _verify(job: Job) -> None:
    """Refuse a job whose record would name code other than what runs here."""
    set_ambient(registry := Registry(job.plugins))
    try:
        problem = registry.problem(job.problem)
        lead = selection_of(registry, job)
        version, source_hash, _ = provenance(registry, Fingerprints(registry), lead, problem)
    except InputError as error:
        faults = [f"The plugin {Path(fault.plugin).name} fails to load: {fault.reason}." for fault in registry.faults]
        raise InputError(faults[0] if faults else f"A plugin is missing: {str(error).partition('. ')[0]}.") from None
    if version != job.solver_version:
        raise InputError(f"Its {job.solver_name} has the version {version!r}, not {job.solver_version!r}.")
    if source_hash != job.source_hash:
        raise InputError(f"Its {job.solver_name} has other source code.")
