"""What the plugin shows in a sigrok host. Every verdict in it comes from the session."""

from .classes import CLASSES, ROWS, Ann
from .headless import Headless
from .settings import LABELS, OPTIONS, Settings
from .window import Window

__all__ = ["CLASSES", "LABELS", "OPTIONS", "ROWS", "Ann", "Headless", "Settings", "Window"]
