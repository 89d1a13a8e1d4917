"""A decoder that stacks on sk6812, and writes each packet to the file named in $RECORD."""

import os

import sigrokdecode as srd


class Decoder(srd.Decoder):
    api_version = 3
    id = name = longname = desc = "recorder"
    license = "mit"
    inputs = tags = ["sk6812"]  # noqa: RUF012
    outputs = []  # noqa: RUF012
    annotations = (("nothing", "Nothing"),)

    def reset(self):
        pass

    def start(self):
        # PulseView starts a decode again whenever its setup changes.
        open(os.environ["RECORD"], "w").close()

    def decode(self, start, end, packet):
        with open(os.environ["RECORD"], "a") as record:
            print(repr(packet), file=record)
