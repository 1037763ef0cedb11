"""Web addresses, as against paths."""

import ipaddress
import re
import socket
from urllib.parse import urljoin


def is_address(text: str) -> bool:
    return bool(re.match(r"https?://", text, re.IGNORECASE))


def joined(base: str, reference: str) -> str:
    """Where a reference leads from a file at the address `base`. With no base, it stays as it is."""
    try:
        return urljoin(base, reference) if reference else ""
    except ValueError:
        return reference  # to be refused when it is used


def is_near(host: str) -> bool:
    """Whether it is this machine or on its own link, where services trust whoever can reach them."""
    try:
        found = [ipaddress.ip_address(entry[4][0]) for entry in socket.getaddrinfo(host.strip("[]"), None)]
    except (OSError, ValueError):
        return False  # only a proxy may know it
    found = [getattr(address, "ipv4_mapped", None) or address for address in found]
    return any(address.is_loopback or address.is_link_local or address.is_unspecified for address in found)
