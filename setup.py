"""Finds the packages, and leaves out the FST reader on Linux systems that have no wheel of it.

setup.cfg has everything else. It cannot search two folders for packages, and its markers cannot
tell musl, or a 32-bit Python on a 64-bit kernel as in Raspberry Pi OS.
"""

import configparser
import platform
import sys

from setuptools import find_packages, setup

_FST_READER = ("pywellen", "lz4")

has_wheels = sys.platform != "linux" or (platform.libc_ver()[0] == "glibc" and sys.maxsize > 2**32)
settings = configparser.ConfigParser()
settings.read("setup.cfg")
required = settings["options"]["install_requires"].strip().splitlines()
setup(
    packages=find_packages("decoders") + find_packages("tools"),
    package_dir={"sk6812": "decoders/sk6812", "sk6812_tools": "tools/sk6812_tools"},
    install_requires=[line for line in required if has_wheels or not line.startswith(_FST_READER)],
)
