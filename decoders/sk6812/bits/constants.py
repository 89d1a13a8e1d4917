"""The figures that tell bits apart, each with its source. Times are in ns."""

# Sampling and jitter

# Every line has at least this much jitter, from a few ns of rise time and some noise.
LEAST_JITTER_NS = 10
# One clock cycle of a 16 MHz processor, rounded up. A driver's widths may vary by this much, as in
# 0s of 312 and 375 ns, and still count as one shape.
CYCLE_NS = 65
# A high belongs to a shape if it is within this many standard deviations of the mean. The first,
# rough fit uses the median distance from the median instead, since outliers do not move that.
# Evenly spread widths lie within twice that distance, so the same factor covers them too.
JITTER_REACH = 3
# A high or low that lasts fewer samples than this may, with jitter, fall between two samples.
VANISHING_SAMPLES = 1.25
# If the edges keep their position between two samples (their phase), every pulse is measured with
# the same error, and 1000 pulses prove no more than a few. So as evidence, a histogram is scaled
# down to this many pulses. Each width in it still counts as at least one pulse.
INDEPENDENT_PULSES = 48
# With a period of 12.5 samples, edges fall at only two phases, however long the capture is. So the
# mean of the widths is never trusted to cover more phases than this.
MAX_PHASES = 6

# What drivers send, as docs/chips.md has it

# At the usual clock, a 1 is at least about this much longer than a 0. A smaller difference gets
# less plausible along a bell curve, whose standard deviation is the second figure.
USUAL_SEPARATION_NS = 250
SEPARATION_SPREAD_NS = 25
# A 1 is at least this many times as long as a 0: 450 against 375 ns.
LEAST_RATIO = 1.2
# And at most this many times: 2000 against 500 ns, with some room for sampling.
MOST_RATIO = 4.5
# If both highs are on the same side of the chip's threshold, only the lows suggest a 0 and a 1.
# The highs must then differ by this factor: 3 SPI bits against 2, with room for sampling.
LEAST_RATIO_BY_LOWS = 1.45
# The share of drivers whose 0 and 1 are both on the same side of the chip's threshold.
ODD_SENDERS = 0.01
# A high within a clock cycle of the threshold is this likely, compared with one further away.
CLOSE_SENDERS = 0.25
# Drivers for the WS2812B send 0s that reach this far past an SK6812's threshold.
LONG_ZERO_NS = 20
# Each doubling of a shape's jitter multiplies its plausibility by this.
TWICE_THE_JITTER = 0.1
# The longest 1 that a driver sends by design.
LONGEST_USUAL_ONE_NS = 950
# A driver's 0 is high for at most this share of its period.
MAX_ZERO_DUTY = 0.36
# A share of the pulses that is more than one bit in each byte. A rarer width may only be the
# overhead of a driver's loop, which lengthens one pulse per byte.
COMMON = 1 / 6
# One bit in two RGB LEDs. Long highs that are rarer than this may be the work of interrupts.
RARE = 1 / 48
# The chance that a pulse is an outlier of one particular width.
OUTLIER_CHANCE = 1e-5
# A smaller chance counts as none, which spares working out senders that are ruled out.
NEGLIGIBLE = 1e-3
# If this many pulses in a block do not fit the known sender, interrupts cannot explain them, and
# another sender may have taken over.
UNFAMILIAR_PULSES = 16

# When a frame is ambiguous

# A frame is ambiguous if the chance that it has a wrong bit is at least this.
AMBIGUOUS_CHANCE = 0.02
# If the chip's longest legal 0 lasts fewer samples than this, a usual 0 can be missed altogether.
LEAST_SAMPLES_PER_ZERO = 1.5
# If it lasts fewer samples than this and 0s and 1s overlap, the sample rate is the likely cause.
AMPLE_SAMPLES_PER_ZERO = 7
# A period of this many times the usual one may hide a second pulse that no sample caught.
DOUBLE_PERIOD = 1.7

# When a signal is not LED data

# No driver that runs at its intended clock sends a bit with a longer high than this.
LONGEST_BIT_HIGH_NS = 2000
# Two clearly different highs can be bits even if their periods differ, as from a slow software
# loop. The longer one must be under this: a 1 of 1000 ns from a clock that is 16 times too slow.
LONGEST_UNEVEN_ONE_NS = 16000
# A high and a low that differ by less than this share of their period are a square wave.
SQUARE_SPREAD = 0.1
# LED data has at most this share of pulses that are neither a bit, nor one that was held high.
MAX_OUTLIERS = 1 / 3
# Jitter changes a bit's period by less than the first share. A driver's loop lengthens at most
# every second bit by more, so with room for a few stalls, the second share of the bits keep pace.
PACE_SPREAD, LEAST_ON_PACE = 0.2, 0.4
# The most jitter of LED data, as a share of the mean high. Highs that are spread evenly over a
# datasheet window as wide as 150 to 450 ns have 0.29.
MAX_JITTER = 0.33
