"""Wind and cloud objects."""

from ...released import forwarding

__getattr__ = forwarding(__name__)
