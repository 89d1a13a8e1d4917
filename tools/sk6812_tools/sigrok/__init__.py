"""Works with sigrok: emulates its decoder host, installs the plugin, and starts PulseView."""
