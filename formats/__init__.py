"""Reading text and tables as people save them."""

from formats.faults import Fault, InputError

__all__ = ["Fault", "InputError"]
