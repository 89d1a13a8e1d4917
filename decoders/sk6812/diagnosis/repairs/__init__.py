"""Every repair. Each takes an update and its evidence, and yields the mended updates to be judged.

A repair decides whether its change is plausible, and the judge then finds which limits the mended
update still breaks. Some symptoms, such as a glitch or a wrong level, cannot be seen in an update's
bits and widths. The repair that explains one of those removes it itself.
"""

from . import lengths, signal, stalls, timing

REPAIRS = (
    signal.leave_out,
    signal.trim_ends,
    signal.flip_level,
    signal.remove_spikes,
    signal.reverse_bytes,
    timing.scale,
    timing.set_widths,
    timing.even_out,
    stalls.remove_stalls,
    stalls.complete_update,
    stalls.split_at_rests,
    lengths.regroup,
    lengths.remove_repeat,
    lengths.remove_false_start,
    lengths.fill_dropouts,
    lengths.join_split_ones,
    lengths.remove_uart_bits,
    lengths.resize,
)
