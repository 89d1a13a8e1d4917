"""A check as JUnit XML: a test case for each finding that could fail it."""

from collections.abc import Iterator
from xml.etree import ElementTree

from sk6812 import EXPECTATION, NOTE, RULES, SIGNAL

from ..analysis.result import CheckResult
from ..support.units import printable
from . import phrases
from .headline import headline


def junit_xml(result: CheckResult, with_expectation: bool) -> str:
    name = printable(f"{result.file} ({result.channel})")
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=name)
    faults = {fault.code: fault for fault in result.faults}
    sources = (SIGNAL, EXPECTATION) if with_expectation else (SIGNAL,)
    rules = [rule for rule in RULES.values() if rule.source in sources]
    for code in [rule.code for rule in rules if rule.severity != NOTE or rule.code in faults]:
        case = ElementTree.SubElement(suite, "testcase", classname="sk6812", name=code)
        if fault := faults.get(code):
            lines = [fault.worst.message, *_details(code, result)]
            if result.fails_on(fault):
                detail = ElementTree.SubElement(case, "failure", type=code, message=lines[0])
            else:
                detail = ElementTree.SubElement(case, "system-out")
            detail.text = "\n".join(filter(None, lines))
    if result.damage:
        case = ElementTree.SubElement(suite, "testcase", classname="sk6812", name="file")
        ElementTree.SubElement(case, "error", message=printable(result.damage))
    for attribute, path in (
        ("tests", "testcase"),
        ("failures", "*/failure"),
        ("errors", "*/error"),
    ):
        suite.set(attribute, str(len(suite.findall(path))))
    summary = [
        headline(result).sentence,
        phrases.capture_line(result),
        *phrases.summary_lines(result),
    ]
    lines = [printable(line) for line in [*summary, *result.warnings] if line]
    ElementTree.SubElement(suite, "system-out").text = "\n".join(lines)
    ElementTree.indent(root)
    return ElementTree.tostring(root, "us-ascii", xml_declaration=True).decode()  # type: ignore[no-any-return]


def _details(code: str, result: CheckResult) -> Iterator[str]:
    for fault in (f for story in result.stories for f in story.faults if f.code == code):
        yield phrases.fault_place(fault, result.frames)
        yield f"cause: {fault.cause}" if fault.cause else ""
        yield f"cure: {fault.cure}" if fault.cure else ""
