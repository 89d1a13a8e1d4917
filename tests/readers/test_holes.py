"""Where a file does not know the level, the driver is not to blame."""

import struct

import numpy as np
import pytest

import writers
from bench import MHZ, US, grb_colours, random_bytes, sample, send
from sk6812_tools import check

SENT = [random_bytes(21, seed) for seed in range(3)]
SIGNAL = sample(send(*SENT), 25 * MHZ)
IN_FRAME_1 = SIGNAL.edges[336 + 121] + 3


def changes(start, end):
    levels = SIGNAL.levels()
    kept = [change for change in SIGNAL.changes() if not start <= change[0] <= end]
    return sorted([*kept, (start, "x"), (end, levels[end])])


def as_vcd(start, end):
    body = "".join(f"#{40 * tick}\n{level}!\n" for tick, level in changes(start, end))
    header = "$timescale 1 ns $end $var wire 1 ! d $end $enddefinitions $end\n#0\nx!\n"
    return f"{header}{body.replace('#0', '#40')}#{40 * SIGNAL.end}\n"


def as_csv(start, end):
    rows = (
        f"{t / 25e6:.9f},{str(v).upper()}\n" for t, v in [*changes(start, end), (SIGNAL.end, 0)]
    )
    return "Time [s],Channel 0\n" + "".join(rows)


def as_saleae(start, end):
    content = b"<SALEAE>" + struct.pack("<iiQ", 1, 0, 2)
    for first, last in ((0, start), (end, SIGNAL.end)):
        times = np.array([edge / 25e6 for edge in SIGNAL.edges if first < edge < last])
        head = SIGNAL.levels()[first], 25e6, first / 25e6, last / 25e6, len(times)
        content += struct.pack("<IdddQ", *head) + times.tobytes()
    return content


def as_sal(start, end):
    return writers.sal(SIGNAL, lost=(start, end))


@pytest.mark.parametrize("write", [as_vcd, as_csv, as_saleae, as_sal])
@pytest.mark.parametrize(("us", "frames"), [(10, [1]), (30, [1]), (70, [1, 2])])
def test_the_frame_that_a_hole_touches_earns_nothing_else(write, us, frames, store):
    path = store(write(IN_FRAME_1, IN_FRAME_1 + 25 * us))
    result = check(path, leds=7, expect=list(map(grb_colours, SENT)))
    assert [(f.code, f.frame) for f in result.findings] == [("unknown-level", n) for n in frames]
    assert result.findings[0].worst_ns == us * US
    assert result and not check(path, strict=True)
    assert result.chips["sk6812-012"].verdict == "pass"


def test_a_hole_between_frames_touches_none(store):
    start = SIGNAL.edges[335] + 25 * 100
    [finding] = check(store(as_vcd(start, start + 250))).findings
    assert (finding.code, finding.frame) == ("unknown-level", None)


def test_x_before_the_line_is_driven_and_z_are_no_holes(store):
    content = "z!".join(as_vcd(IN_FRAME_1, IN_FRAME_1 + 5).rsplit("x!", 1))
    assert check(store(content), strict=True)
