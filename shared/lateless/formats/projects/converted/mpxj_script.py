"""Turns the project on standard input into project.xml and report.json in a folder. Run as a script."""

import json
import sys
from pathlib import Path
from typing import Any

_LAG_CALENDARS = {"PREDECESSOR": "predecessor", "PROJECT_DEFAULT": "project", "TWENTY_FOUR_HOUR": "clock"}
_SPANNING = ("LEVEL_OF_EFFORT", "WBS_SUMMARY", "HAMMOCK")


def convert(source: Path, target: Path, encoding: str) -> dict[str, Any]:
    import jpype
    import mpxj  # noqa: F401  (it puts its jars on the class path)

    try:
        jpype.startJVM("-XX:TieredStopAtLevel=1", "-Djava.awt.headless=true", convertStrings=True)
    except (OSError, ValueError, RuntimeError):
        return {"fault": "java"}
    try:
        projects = [each for each in _reader(source, encoding).readAll(str(source)) if each is not None]
    except jpype.JException as error:
        return {"fault": "password" if "password" in str(error).lower() else "damage"}
    if not projects:
        return {"fault": "damage"}
    projects.sort(key=lambda each: not each.getProjectProperties().getExportFlag())
    project, properties = projects[0], projects[0].getProjectProperties()
    report: dict[str, Any] = {"projects": [each.getProjectProperties().getName() or "" for each in projects]}
    if properties.getFileApplication() == "Primavera":
        lags = properties.getRelationshipLagCalendar()
        report["lags_follow"] = _LAG_CALENDARS.get(lags.name() if lags else "PREDECESSOR", "successor")
        report["spanning"] = _without_spanning(project)
    properties.setStartDate(properties.getStartDate() or properties.getPlannedStart())
    writer = jpype.JClass("org.mpxj.mspdi.MSPDIWriter")()
    writer.setMicrosoftProjectCompatibleOutput(False)
    writer.write(project, str(target))
    return report


def _reader(source: Path, encoding: str) -> Any:
    from jpype import JClass

    data = source.read_bytes()
    if not data.startswith(b"ERMHDR"):
        return JClass("org.mpxj.reader.UniversalProjectReader")()
    # An XER file does not name its encoding, and MPXJ would take cp1252.
    reader = JClass("org.mpxj.primavera.PrimaveraXERFileReader")()
    if not encoding and "\ufffd" not in data.decode(errors="replace"):
        encoding = "utf-8"
    if encoding:
        source.write_bytes(data.decode(encoding, "replace").encode())
        reader.setCharset(JClass("java.nio.charset.StandardCharsets").UTF_8)
    return reader


def _without_spanning(project: Any) -> list[str]:
    """Such an activity takes its length from its links and drives nothing. Project's XML has no such kind."""
    names = []
    for task in list(project.getTasks()):
        if task.getActivityType() and task.getActivityType().name() in _SPANNING:
            names.append(task.getName() or "")
            for link in list(task.getSuccessors()):
                link.getSuccessorTask().removePredecessor(task, link.getType(), link.getLag())
            project.removeTask(task)
    return names


def main(folder: Path, encoding: str) -> None:
    (source := folder / "source").write_bytes(sys.stdin.buffer.read())
    report = convert(source, folder / "project.xml", encoding)
    (folder / "report.json").write_text(json.dumps(report))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
