"""Known bits through known wires, as an oscilloscope records them."""

import json
from math import inf, log

import numpy as np
import pytest

import scope
from bench import US, random_bytes, send
from sk6812_tools import InputError, check

DATA = random_bytes(6, 1)
T0H, T1H, PERIOD = TIMING = 300, 620, 1230
# The SK6812MINI's sheet.
LOW, HIGH, LEAST_T0H, LEAST_T1H = 1.6, 3.4, 150, 450
RATES = [50e6, 250e6, 1e9]


def bits(*frames, timing=TIMING):
    return send(*frames or [DATA], timing=timing, reset=90 * US)


@pytest.fixture
def probe(store):
    def run(wire, train=None, rate=250e6, noise=0.03, chip="sk6812mini", **options):
        volts = scope.trace(train or bits(), wire, rate, noise)
        return check(store(scope.session(volts, rate)), chip=chip, **options)

    return run


def causes(result):
    return {finding.code: finding.cause for finding in result.findings}


def margin_ns(wire):
    """By how much the worse of a lone 0 and a lone 1 outlasts its limit, above the threshold."""
    return min(
        np.count_nonzero(wire([0, width], np.arange(3000.0)) > HIGH) - least
        for width, least in ((T0H, LEAST_T0H), (T1H, LEAST_T1H))
    )


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize(
    "model", [scope.rc, scope.pull_up, lambda tau: scope.pull_up(tau, step=2.3)]
)
def test_slow_edges_turn_the_verdict_once_where_the_sheet_says(model, rate, probe):
    taus = [10, 50, 100, 130, 170, 220, 260, 350, 700, 1500]
    results = [probe(model(tau), rate=rate) for tau in taus]
    turn = [result.cause for result in results].index("slow-edges")
    assert [set(causes(result).values()) for result in results] == [
        set() if tau < taus[turn] else {"slow-edges"} for tau in taus
    ]
    # Sampling hides one sample, and noise on a slow edge a little more.
    assert margin_ns(model(taus[turn])) < 0 < margin_ns(model(taus[turn - 1])) + 1e9 / rate + 15


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("round_trip_ns", [30, 70, 160])
def test_a_cable_rings_from_a_volt_past_the_inputs_limits(round_trip_ns, rate, probe):
    # The far end first goes to 5 V times one more than the reflection.
    for reflection in (0, 0.1, 0.2, 0.35, 0.5, 0.6, 0.7):
        found = causes(probe(scope.cable(reflection, round_trip_ns), rate=rate))
        if 5 * (1 + reflection) < 6.5:
            assert found == {}
        else:
            assert "overshoot" in found and set(found.values()) == {"ringing"}


def test_the_shape_of_a_series_resistor(probe):
    shape = probe(scope.rc(40), noise=0.01).shape
    assert (shape.low_volts, shape.high_volts) == pytest.approx((0, 5), abs=0.02)
    assert (shape.rise_ns, shape.fall_ns) == pytest.approx([40 * log(9)] * 2, abs=4)
    assert shape.high_settles and shape.low_settles and shape.resolves_edges
    lost = 40 * log(HIGH / (5 - HIGH))
    for time, sent in (("t0h", T0H), ("t1h", T1H), ("t0l", PERIOD - T0H), ("t1l", PERIOD - T1H)):
        assert shape.pulses[time].past_threshold_ns.mean == pytest.approx(sent - lost, abs=2)
        assert shape.pulses[time].sent_ns == pytest.approx(sent, abs=4)


def test_the_shape_of_a_cable(probe):
    shape = probe(scope.cable(0.4, 30), noise=0.01).shape
    assert (shape.overshoot_volts, shape.undershoot_volts) == pytest.approx((2, 2), abs=0.1)
    assert shape.pulses["t1h"].peak_volts.mean == pytest.approx(7, abs=0.1)


@pytest.mark.parametrize("wire", [scope.rc(300), scope.rc(330), scope.pull_up(700, step=2.3)])
def test_a_level_that_no_pulse_reaches_is_not_reported(wire, probe):
    result, peak = probe(wire), scope.trace(bits(), wire).max()
    assert peak - 0.2 < result.high_volts <= peak + 1e-6 and not result.shape.high_settles
    assert "level" not in causes(result)


def test_a_slow_edge_is_placed_at_its_frame_and_led(probe):
    train = bits(*[b"\xff" * 6, b"\xff" * 4 + b"\xef\xff"], timing=(280, 1100, 2000))
    [found] = probe(scope.pull_up(700, step=2.3), train, chip="auto", order="GRB").stories[0].faults
    assert (found.code, found.worst.frame, found.worst.led, found.count) == ("slow-edge", 1, 1, 1)
    assert "a 0 only rises to 3.2" in found.worst.message and "74AHCT125" in found.cure


def test_widths_that_slow_edges_changed_are_not_the_drivers(probe):
    found = causes(probe(scope.rc(300)))
    assert "t1h-long" in found and set(found.values()) == {"slow-edges"}


def test_a_driver_stays_to_blame_for_what_it_sent(probe):
    found = causes(probe(scope.rc(90), bits(timing=(540, 740, 1400))))
    assert found["t0h-long"] == "driver-timing"


@pytest.mark.parametrize("wire", [scope.rc(300), scope.cable(0.6)])
def test_a_stall_keeps_its_cause_on_a_bad_wire(wire, probe):
    train = bits(DATA, DATA, DATA)
    train[48 + 13][1] = 30 * US
    result = probe(wire, train)
    assert causes(result)["gap"] == "interrupt" and len(result.stories) == 2


def test_noise_on_a_slow_edge_is_not_ringing(probe):
    found = causes(probe(scope.rc(250), noise=0.25))
    assert found["glitch"] == found["slow-edge"] == "slow-edges" and "overshoot" not in found


def test_a_driver_on_its_limit_may_have_an_ordinary_resistor(probe):
    train = send(DATA, timing=(300, 600, 1200))
    assert probe(scope.rc(47), train, chip="sk6812-012").findings == []


def test_noise_on_a_fair_edge_does_not_make_a_period_on_its_limit_a_cause(probe):
    train = send(bytes(6), timing=(300, 670, 1200))
    assert probe(scope.rc(70), train, rate=1e9, noise=0.06, chip="sk6812-012").cause is None


def test_ringing_back_across_a_threshold_is_found_within_the_inputs_limits(probe):
    # 3.6 V overshoots to 4.9 V, and comes back to 3.16 V.
    [finding] = probe(scope.cable(0.35, 40, high=3.6)).findings
    assert finding.cause == "ringing" and "a high rings back to 3." in finding.message


def test_a_lone_spike_is_not_called_ringing(store):
    volts = scope.trace(bits(), scope.rc(10))
    volts[np.flatnonzero(volts > 4.9)[500]] = 9
    [finding] = check(store(scope.session(volts)), chip="sk6812mini").findings
    assert (finding.code, finding.cause) == ("overshoot", None) and "9.0 V" in finding.message


@pytest.mark.parametrize("high", [3.3, 12])
def test_a_wrong_level_with_quick_edges_has_one_cause(high, probe):
    assert causes(probe(scope.rc(33, high=high))) == {"level": "input-level"}


def test_a_line_that_rests_high_is_judged_the_other_way_up(probe):
    def inverted(tau):
        return lambda edges, times: 5 - scope.rc(tau)(edges, times)

    assert probe(inverted(30), polarity="inverted").findings == []
    result = probe(inverted(300), polarity="inverted")
    assert result.cause == "slow-edges"
    assert (
        "a 0 only falls to 1." in next(f for f in result.findings if f.code == "slow-edge").message
    )


def test_rows_that_are_unevenly_spaced_give_the_same_shape(store):
    volts = scope.trace(bits(), scope.rc(300), 1e9)
    kept = np.cumsum(np.random.default_rng(0).integers(3, 6, len(volts) // 5))
    result = check(store("".join(f"{n * 1e-9:.9f},{volts[n]:.2f}\n" for n in kept)))
    assert result.cause == "slow-edges"
    assert result.shape.pulses["t1h"].sent_ns == pytest.approx(T1H, abs=20)


@pytest.mark.parametrize(
    ("chip", "high", "supply", "limits", "cause"),
    [
        ("sk6812-012", 3.3, None, (1.5, 3.5, 5.5), "input-level"),
        ("sk6812-012", 3.3, 4.3, (1.29, 3.01, 4.8), None),
        ("sk6812-012", 5, 4, (1.2, 2.8, 4.5), "input-level"),
        ("sk6812hv", 3.3, 13, (1.9, 2.3, 14), None),
    ],
)
def test_the_thresholds_follow_the_supply(chip, high, supply, limits, cause, probe):
    result = probe(scope.rc(10, high=high), send(DATA), chip=chip, supply_volts=supply)
    assert (result.input_volts, result.cause) == (limits, cause)


@pytest.mark.parametrize("supply", [-3, 0, 12, inf, float("nan")])
def test_an_impossible_supply_is_refused(supply, probe, refusal):
    with pytest.raises(InputError, match=r"from 2 to 7\.5"):
        probe(scope.rc(10), supply_volts=supply)
    assert "--supply-volts" in refusal("check", "capture", f"--supply-volts={supply}")


def test_the_command_gives_the_shape_and_says_when_the_rate_is_too_low(cli, store):
    for rate, is_enough in ((50e6, False), (1e9, True)):
        path = store(scope.session(scope.trace(bits(), scope.rc(8), rate), rate))
        shape = json.loads(cli("check", path, "--format=json").stdout)["shape"]
        assert shape["resolves_edges"] is is_enough
        assert shape["pulses"]["t0h"]["peak_volts"]["mean"] == pytest.approx(5, abs=0.1)
        assert ("too low a rate" in cli("check", path, "--verbose").stdout) is not is_enough


def test_a_trace_is_not_sent_to_look_at_the_level_that_it_shows(cli, store):
    for high, advice in ((5, "that, check the ground"), (3, "that, try the cure above")):
        path = store(scope.session(scope.trace(bits(), scope.rc(8, high=high), 1e8), 1e8))
        text = " ".join(cli("check", path).stdout.split())
        assert advice in text and "data level" not in text
