"""The largest input that is accepted. docs/formats.md lists these for users."""

MAX_LINE_CHARS = 16 * 2**20
MAX_HEADER_CHARS = 64 * 2**20
MAX_METADATA_BYTES = 2**20
MAX_UNPACKED_BYTES = 32 * 2**30
MAX_TABLE_COLUMNS = 1024
# Tables and analog channels are held in memory.
MAX_TABLE_ROWS = 100_000_000
MAX_ANALOG_SAMPLES = 250_000_000
MAX_EXPECTED_COLOURS = 20_000_000
MAX_LANES = 256
MAX_WRITTEN_SAMPLES = 4_000_000_000
# Times are 64-bit integers: 2.5 hours in femtoseconds.
MAX_TICK = 2**63 - 1
