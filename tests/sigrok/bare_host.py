"""Runs the plugin on any Python from 3.4, and prints all that it puts.

Usage: python bare_host.py DECODERS < CAPTURES, where each line of CAPTURES is JSON with the sample
rate, the first level, the edges, the end, the options, and whether to decode as a window does.
"""

import json
import sys
import threading
from bisect import bisect_right

OUTPUT_ANN, OUTPUT_PYTHON, OUTPUT_BINARY, SRD_CONF_SAMPLERATE = range(4)


class Decoder:
    """Stands in for `sigrokdecode.Decoder`."""

    def register(self, output):
        return output

    def put(self, start, end, output, data):
        print(start, end, json.dumps(data, sort_keys=True, default=list))

    def wait(self, conditions=()):
        edges, stops = self.edges, [] if conditions else [self.samplenum]
        for condition in conditions:
            if "skip" in condition:
                stops.append(self.samplenum + condition["skip"])
                continue
            index = bisect_right(edges, self.samplenum)
            if (self.first_level + index + 1) % 2 != "fr".index(condition[0]):
                index += 1
            stops += edges[index : index + 1]
        if min(stops, default=self.last) >= self.last:
            self.samplenum = self.last
            raise EOFError
        self.samplenum = min(stops)
        return ((self.first_level + bisect_right(edges, self.samplenum)) % 2,)


def decode(plugin, rate, first_level, edges, end, options):
    decoder = plugin()
    decoder.first_level, decoder.edges, decoder.last, decoder.samplenum = first_level, edges, end, 0
    decoder.options = dict(
        {option["id"]: option["default"] for option in plugin.options}, **options
    )
    decoder.metadata(SRD_CONF_SAMPLERATE, rate)
    decoder.start()
    try:
        decoder.decode()
    except EOFError:
        print("end")


def main():
    sys.modules["sigrokdecode"] = sys.modules[__name__]
    sys.path.insert(0, sys.argv[1])
    plugin = __import__("sk6812").Decoder
    for line in sys.stdin:
        capture = json.loads(line)
        in_window, arguments = capture.pop(), [plugin] + capture  # noqa: RUF005
        if in_window:
            thread = threading.Thread(target=decode, args=arguments)
            thread.start()
            thread.join()
        else:
            decode(*arguments)


if __name__ == "__main__":
    main()
