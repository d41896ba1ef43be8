"""Builders for generated captures. They know file formats and carriers, and none of our protocols.

Times are seconds since the capture began. Bytes may be given as bytes or as hexadecimal text.
"""
from .files import octets, pcap, pcapng
from .lines import CanBus, SerialLine
from .network import Network
from .recipes import capture

__all__ = ["CanBus", "Network", "SerialLine", "capture", "octets", "pcap", "pcapng"]
