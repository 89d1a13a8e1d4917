"""The signals that share an analyzer with a strip: SPI, I2C, a UART and PWM."""

from itertools import groupby

from bench import US, sample

REST = 1000 * US


def recorded(steps):
    """`steps` are pairs of a level and its time in ns."""
    runs = [(level, sum(t for _, t in run)) for level, run in groupby(steps, lambda s: s[0])]
    (first_level, lead), times = runs[0], [time for _, time in runs[1:]]
    signal = sample([times], lead=lead)
    return signal.inverted() if first_level else signal


def bits_of(byte):
    return [int(digit) for digit in f"{byte:08b}"]


def spi(transfers, bit_ns, rest=0, byte_gap_ns=0):
    """Its clock and its data, which both rest at this level."""
    clock, data = [(rest, REST)], [(rest, REST)]
    for transfer in transfers:
        for byte in transfer:
            clock += [(rest, bit_ns / 2), (1 - rest, bit_ns / 2)] * 8
            data += [(bit, bit_ns) for bit in bits_of(byte)]
            if byte_gap_ns:
                clock.append((rest, byte_gap_ns))
                data.append((byte & 1, byte_gap_ns))
        clock.append((rest, REST))
        data.append((rest, REST))
    return recorded(clock), recorded(data)


def i2c(transfers, bit_ns):
    """SCL and SDA."""
    clock, data = [(1, REST)], [(1, REST)]
    for transfer in transfers:
        bits = [bit for byte in transfer for bit in [*bits_of(byte), 0]]
        clock += [(1, bit_ns / 2), *[(0, bit_ns / 2), (1, bit_ns / 2)] * len(bits)]
        clock += [(0, bit_ns / 2), (1, REST + bit_ns / 2)]
        data += [(0, bit_ns / 2), *((bit, bit_ns) for bit in bits), (0, bit_ns), (1, REST)]
    return recorded(clock), recorded(data)


def uart(lines, baud):
    steps = [(1, REST)]
    for line in lines:
        for byte in line:
            steps += [(bit, 1e9 / baud) for bit in [0, *reversed(bits_of(byte)), 1]]
        steps.append((1, REST))
    return recorded(steps)


def pwm(duties, period_ns, periods=100):
    return sample([[d * period_ns, (1 - d) * period_ns] for d in duties for _ in range(periods)])
