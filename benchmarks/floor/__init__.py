"""The least that a decoder of this protocol can do: wait for each edge, and annotate each bit."""

import sigrokdecode as srd


class Decoder(srd.Decoder):  # type: ignore[misc]
    api_version = 3
    id = name = longname = desc = "floor"
    license = "mit"
    inputs = outputs = tags = ["logic"]  # noqa: RUF012
    channels = ({"id": "din", "name": "DIN", "desc": "Data"},)
    annotations = (("bit", "Bit"), ("pixel", "Never put"))

    def reset(self) -> None:
        pass

    def start(self) -> None:
        self.out = self.register(srd.OUTPUT_ANN)

    def decode(self) -> None:
        wait, put, out = self.wait, self.put, self.out
        rise, fall, bit = [{0: "r"}], [{0: "f"}], [0, ["0"]]
        while True:
            wait(rise)
            start = self.samplenum
            wait(fall)
            put(start, self.samplenum, out, bit)
