"""Our side of the sigrok hosts: a stand-in for one, installing into them, starting PulseView."""
