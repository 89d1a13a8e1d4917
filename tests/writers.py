"""Writes a signal in each capture format, from the formats' descriptions."""

import gzip
import io
import json
import random
import re
import struct
import zipfile
from datetime import datetime, timedelta
from itertools import groupby, pairwise

import numpy as np


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def _rate(signal):
    return f"{signal.rate / 1e6:g} MHz"


def sr(signal, others=(), names=("DIN", "D1", "D2"), chunk=4000, rate=True):
    units = np.frombuffer(signal.levels(), np.uint8).copy()
    for bit, other in enumerate(others, 1):
        units |= np.frombuffer(other.levels()[: len(units)].ljust(len(units), b"\0"), "u1") << bit
    probes = "".join(f"probe{n + 1}={names[n]}\n" for n in range(1 + len(others)))
    stated = f"samplerate={_rate(signal)}\n" if rate else ""
    metadata = f"[device 1]\ncapturefile=logic-1\ntotal probes={1 + len(others)}\n{stated}{probes}"
    chunks = {
        f"logic-1-{n + 1}": units[start : start + chunk].tobytes()
        for n, start in enumerate(range(0, len(units), chunk))
    }
    return zipped({"version": "2", "metadata": metadata + "unitsize=1\n", **chunks})


def sr_old_wide(signal):
    units = np.frombuffer(signal.levels(), np.uint8).astype("<u2") << 11 | 1
    metadata = (
        f"[device 1]\ncapturefile = logic-1\nunitsize = 2\ntotal probes = 16\n"
        f"samplerate = {_rate(signal)}\nprobe1 = VCC\nprobe12 = DIN\n"
    )
    return zipped({"version": "1", "metadata": metadata, "logic-1": units.tobytes()})


def volts(signal, high=3.3):
    """With slopes of three samples, and noise."""
    levels = np.frombuffer(signal.levels(), np.uint8) * high
    smooth = np.convolve(np.pad(levels, 1, "edge"), [0.25, 0.5, 0.25], "valid")
    return smooth + np.random.default_rng(0).normal(0, 0.06, len(smooth))


def sr_analog(signal):
    metadata = f"[device 1]\nsamplerate={_rate(signal)}\ntotal analog=1\nanalog1=CH1\n"
    samples = volts(signal).astype("<f4").tobytes()
    return zipped({"version": "2", "metadata": metadata, "analog-1-1-1": samples})


def dsl(signal, total=None):
    packed = np.packbits(np.frombuffer(signal.levels(), np.uint8), bitorder="little").tobytes()
    header = (
        f"[version]\nversion = 3\n[header]\ntotal samples = {total or signal.end}\n"
        f"total blocks = 2\nsamplerate = {_rate(signal)}\nprobe0 = DIN\n"
    )
    return zipped({"header": header, "L-0/0": packed[:512], "L-0/1": packed[512:]})


def raw(signal):
    return bytes(0xF0 | level << 2 for level in signal.levels())


def saleae(signal, version=0):
    times = np.array(signal.edges, "<f8") / signal.rate - 0.5
    span = -0.5, signal.end / signal.rate - 0.5
    head = b"<SALEAE>" + struct.pack("<ii", version, 0)
    if version == 0:
        return head + struct.pack("<IddQ", signal.first_level, *span, len(times)) + times.tobytes()
    chunk = struct.pack("<IdddQ", signal.first_level, signal.rate, *span, len(times))
    return head + struct.pack("<Q", 1) + chunk + times.tobytes()


def _run(length):
    groups = [length - 1]
    while groups[0] >= 64:
        groups[:1] = divmod(groups[0], 128)
    first, *later = groups
    return bytes([first | 0x40 * bool(later), *(g | 0x80 for g in later[:-1]), *later[-1:]])


def sal(signal, version=3, kept=(None, None), lost=(0, 0), origin=7000, chunk=5000):
    """`kept` and `lost` are in the signal's samples."""
    levels, chunks = signal.levels(), []
    bounds = sorted({*range(0, signal.end, chunk), signal.end, *lost})
    for start, end in pairwise(bounds):
        runs = b"".join(_run(len(list(run))) for _, run in groupby(levels[start:end]))
        times = origin + start, origin + end
        if lost[0] <= start < lost[1]:
            continue
        if version == 1:
            head = struct.pack("<6Q", *times, end - start, int(signal.rate), 1, len(runs))
            chunks.append(head + runs + struct.pack("<QQQI", 1, 0, 0, levels[start]))
        else:
            chunks.append(struct.pack("<QQBBQ", *times, levels[start], 0, len(runs)) + runs)
    trim = b"".join(b"\0" if at is None else struct.pack("<Bq", 1, origin + at) for at in kept)
    header = b"<SALEAE>" + struct.pack("<IIBd16x", version, 100, 1, signal.rate) + trim
    rows = [{"name": "Strip", "channel": {"type": "Digital", "deviceChannel": 2}}]
    return zipped(
        {
            "meta.json": json.dumps({"data": {"rowsSettings": rows}}),
            "digital-2.bin": header + struct.pack("<Q", len(chunks)) + b"".join(chunks),
        }
    )


def with_markers(content, after=b""):
    """As a nightly sigrok-cli writes: the end marker is glued to whatever came last."""
    return b"FRAME-BEGIN\n" + content.rstrip(b"\n") + b"FRAME-END\n" + after


def rigol_logic(signal):
    rows = (
        f"{n},0.04,0x{0x11 | level << 2:02X},0x00,\n" for n, level in enumerate(signal.levels())
    )
    head = f"X,CH1,D7-D0,D15-D8,Start,Increment,\nSequence,Volt,,,-1e-05,{1 / signal.rate:.6e}\n"
    return (head + "".join(rows)).encode()


def _with_unit(seconds):
    unit, scale = ("ms", 1e3) if seconds >= 1e-4 else ("µs", 1e6)
    return re.sub(r"(\.\d{3})", r"\1 ", f"{seconds * scale:.6f} {unit}")


def vcd(signal, form="#{time}\n{level}!\n", levels="01", header="", name="din"):
    """In steps of 100 ps. The header may say which analyzer it is from."""
    body = "".join(
        form.format(time=round(tick * 1e10 / signal.rate), level=levels[level])
        for tick, level in signal.changes()
    )
    return (
        f"{header}$timescale 100 ps $end\n$scope module top $end\n$var wire 1 ! {name} $end\n"
        f"$upscope $end\n$enddefinitions $end\n{body}#{round(signal.end * 1e10 / signal.rate)}\n"
    ).encode()


def vcd_bus(signal):
    text = vcd(signal, "#{time}\nb1{level}x !\n").decode()
    return text.replace("wire 1 ! din", "wire 8 ! PORTB [7:0]").encode()


def changes_csv(signal, time=lambda seconds: f"{seconds - 5e-5:.9f}", title="Time [s]"):
    rows = [*signal.changes(), (signal.end, signal.changes()[-1][1])]
    lines = [f"{time(tick / signal.rate)},0,{level}\n" for tick, level in rows]
    return f"{title},Channel 0,Channel 1\n{''.join(lines)}".encode()


def _iso(seconds):
    whole, nanoseconds = divmod(999_900_000 + round(seconds * 1e9), 10**9)
    instant = datetime(2024, 12, 31, 23, 59, 59) + timedelta(seconds=whole)
    return f"{instant.isoformat()}.{nanoseconds:09d}+00:00"


def sigrok_csv(signal):
    head = f"; CSV generated by libsigrok\n; Channels (1/8): DIN\n; Samplerate: {_rate(signal)}\n"
    return (head + "logic\n" + "".join(f"{level}\n" for level in signal.levels())).encode()


def sigrok_timed_csv(signal):
    step = int(1e9 / signal.rate)
    rows = "".join(f"{step * n},{level}\n" for n, level in enumerate(signal.levels(), 1))
    return f"; Samplerate: {_rate(signal)}\nnanoseconds,logic\n{rows}".encode()


def waveforms_csv(signal):
    rows = (f"{n / signal.rate - 1e-5},X,{level}\n" for n, level in enumerate(signal.levels()))
    return f"#Digilent WaveForms Logic Acquisition\n\nTime,SPI,DIO 1\n{''.join(rows)}".encode()


def scope(signal, head, row, high=3.3):
    rail = random.Random(0)
    rows = (
        row.format(
            n=n + 22,
            s=(s := n / signal.rate - 1e-5),
            us=s * 1e6,
            left=500 - s * 1e6,
            v=v,
            mv=v * 1e3,
            rail=rail.choice((4.96, 5)),
        )
        for n, v in enumerate(volts(signal, high))
    )
    return (head.format(dt=1 / signal.rate) + "".join(rows)).encode()


def resaved(content, delimiter=";", encoding="utf-8-sig"):
    """As a spreadsheet with decimal commas saves a table."""
    text = content.decode().replace(",", delimiter).replace(".", ",")
    padding = f"{delimiter * 2}\n"
    return f"My capture{padding}{padding}{text}{padding}".replace("\n", "\r\n").encode(encoding)


# Only `raw` needs to be told its sample rate.
FORMATS = {
    "sr": sr,
    "sr-old-wide": sr_old_wide,
    "sr-analog": sr_analog,
    "dsl": dsl,
    "raw": raw,
    "dsl-cursors": lambda s: dsl(s, 5 * s.end),
    "sal-1": lambda s: sal(s, 1),
    "sal-2": lambda s: sal(s, 2),
    "sal-3": sal,
    "vcd-markers": lambda s: with_markers(
        vcd(s, "#{time} {level}!\n").rpartition(b"#")[0], b"#%d\n" % (s.end * 1e10 / s.rate)
    ),
    "vcd-analog-text": lambda s: vcd(s, "#{time} {level}!A0: -1.2500 V DC\nCH 2: 3.1 mV\n"),
    "csv-markers": lambda s: with_markers(sigrok_csv(s)),
    "csv-analog-text": lambda s: sigrok_csv(s).replace(
        b"logic\n", b"A0: -1.2500 V DC\n" * 999 + b"logic\n"
    ),
    "csv-units-in-cells": lambda s: changes_csv(s, _with_unit, "Times"),
    "rigol-logic": rigol_logic,
    "owon": lambda s: scope(
        s,
        f"Channel :,CH1\nTime interval\t :,{1e6 / s.rate:.7f}uS\n\nindex,CH1_Voltage(mV)\n",
        "{n},{mv:.2f}\n",
    ),
    "owon-vds": lambda s: scope(s, "#,Time(us),CH1(mV)\n", "{n},{left:.4f},{mv:.2f}\n"),
    "vcd-pymtl": lambda s: vcd(s, "#{time}\nb0b{level} !\n"),
    "dsview-scope": lambda s: scope(
        s, f"; CSV\n; Sample rate: {_rate(s)}\n 0 (Unit: mV)\n", "{mv:.5f}\n"
    ),
    "saleae-0": saleae,
    "saleae-1": lambda s: saleae(s, 1),
    "vcd": vcd,
    "vcd-analyzer": lambda s: vcd(
        s, header=f"$comment Acquisition with 1/8 channels at {_rate(s)} $end\n"
    ),
    "vcd-one-line": lambda s: vcd(s, "#{time} $dumpall {level}! $end "),
    "vcd-indented": lambda s: vcd(s, "  #{time}.0\n\tb{level} !\n"),
    "vcd-weak": lambda s: vcd(s, levels="LH"),
    "vcd-floating": lambda s: vcd(s, "#{time}\nU!\n{level}!\n$comment\n#0 1!\n$end\n", levels="z1"),
    "vcd-bus": vcd_bus,
    "vcd-gzip": lambda s: gzip.compress(vcd(s), mtime=0),
    "vcd-windows": lambda s: b"\xef\xbb\xbf" + vcd(s).replace(b"\n", b"\r\n"),
    "vcd-latin1": lambda s: b"$date 5. M\xe4rz $end\n" + vcd(s),
    "vcd-utf16": lambda s: vcd(s).decode().encode("utf-16"),
    "csv-saleae": changes_csv,
    "csv-iso": lambda s: changes_csv(s, _iso),
    "csv-microseconds": lambda s: changes_csv(s, lambda t: f"{t * 1e6:.3f}", "Time (µs)"),
    "csv-time-last": lambda s: re.sub(rb"(?m)^(.*?),(.*)$", rb"\2,\1", changes_csv(s)),
    "csv-semicolons": lambda s: resaved(changes_csv(s)),
    "csv-unicode-text": lambda s: resaved(changes_csv(s), "\t", "utf-16"),
    "csv-sigrok": sigrok_csv,
    "csv-sigrok-timed": sigrok_timed_csv,
    "csv-waveforms": waveforms_csv,
    "rigol": lambda s: scope(
        s, "X,CH1,Start,Increment,\nSequence,Volt,-1e-05,{dt:.6e},\n", "{n},{v:.2e},\n"
    ),
    "keysight": lambda s: scope(s, "x-axis,1\nsecond,Volt\n", "{s:+.6E},{v:+.4E}\n") + b"+1E-2,\n",
    "picoscope": lambda s: resaved(scope(s, "Zeit,Kanal A\n(us),(mV)\n\n", "{us:.8f},{mv:.3f}\n")),
    "tek-mdo": lambda s: scope(
        s, "Model,MDO\n\nSample Interval,{dt},\nTIME,CH1,CH2\n", "{s:.6e},{rail},{v:.2f}\n"
    ),
    "tek-tbs": lambda s: scope(s, "", ",,,  {s:.12f},  {v:.5f},\n").replace(
        b",,,", b"Record Length,2500,,", 1
    ),
}
