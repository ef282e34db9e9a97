"""The manifest of a system's report: its results, and the hash of every file of every item."""

import hashlib
import json

from assurance.assessment.system.result import SystemAssessment
from assurance.case.evidence_files import HashedFile, evidence_files
from assurance.report.manifest import Manifest, Provenance, installed_versions, now
from assurance.report.provenance import hashed, name_in, without_folder

__all__ = ["portable", "system_manifest"]


def system_manifest(found: SystemAssessment, template: HashedFile | None = None) -> Manifest:
    system, results = found.system, found.to_dict()
    folder = system.path.parent
    results["warnings"] = [portable(text, found) for text in results["warnings"]]
    for each in (*results["assumptions"], *results["defeaters"], *results["credits"]):
        each["text"] = portable(each["text"], found)
    inputs = hashed(found.files, folder)
    if system.path not in system.files:
        keys = hashlib.sha256(repr(system.to_dict()).encode()).hexdigest()
        inputs.insert(0, HashedFile(name=system.path.name, sha256=keys))
    evidence = system.evidence()
    for case in system.cases.values():
        for each in evidence_files(case):
            evidence.append(each.model_copy(update={"name": name_in(folder, case.path.parent / each.name)}))
    provenance = Provenance(
        made=now(),
        versions=installed_versions(),
        seed=0,
        inputs=tuple({each.name: each for each in inputs}.values()),
        evidence=tuple({(each.name, each.stated): each for each in evidence}.values()),
        template=template,
    )
    return Manifest(format=1, provenance=provenance, results=json.loads(json.dumps(results)))


def portable(text: str, found: SystemAssessment) -> str:
    return without_folder(text, found.system.path.parent)
