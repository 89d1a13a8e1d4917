"""What the plugin shows in a sigrok host. It decides nothing about the signal."""

from .classes import CLASSES, ROWS, Ann
from .headless import Headless
from .settings import LABELS, OPTIONS, Settings
from .window import Window

__all__ = ["CLASSES", "LABELS", "OPTIONS", "ROWS", "Ann", "Headless", "Settings", "Window"]
