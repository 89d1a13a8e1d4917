"""A layout knows its size, its colours and how to draw them."""

import pytest

from sk6812 import layout_of


@pytest.mark.parametrize(
    ("name", "bits", "wire", "colour", "screen"),
    [
        ("GRB", 24, "80ff01", "#ff8001", "ff8001"),
        ("WBGR", 32, "400180f0", "#f0800140", "ffc041"),
        ("RGBCW", 40, "1020300201", "#1020300102", "132333"),
        ("GRBCWX", 48, "201030020100", "#1020300102", "132333"),
        ("GRB16", 48, "8001ff020003", "#ff0280010003", "ff8000"),
        ("WWW", 24, "306090", "#306090", "606060"),
    ],
)
def test_a_word_is_a_colour(name, bits, wire, colour, screen):
    layout, data = layout_of(name), bytes.fromhex(wire * 2 + "aa")
    assert (layout.bits, layout.leds(data)) == (bits, 2)
    assert layout.hex_colours(data) == [colour] * 2
    assert layout.screen_rgb(data).hex() == screen * 2
    assert layout.to_wire(bytes.fromhex(colour[1:])).hex() == wire


@pytest.mark.parametrize("name", ["RGBC", "RGBWW", "RG16", "WWW16", "GRB8", "GRBXX", "16GRB", ""])
def test_a_name_that_is_no_layout(name):
    with pytest.raises(ValueError):
        layout_of(name)
