"""How other people get to a link: its QR code, and whether they can reach this server at all."""

import datetime
from functools import lru_cache
from urllib.parse import urlencode

import segno
import streamlit as st

from ui.runtime import links

_LONGEST_FOR_QR = 800
ONLY_HERE = "Only this computer can reach the server. To let others in, start it with: bootlab --classroom"


def address_with(**query: str) -> str:
    """A link to this page that holds nothing but the query."""
    return f"{links.address().partition('?')[0]}?{urlencode(query)}"


def show_qr_code(address: str) -> None:
    if len(address) <= _LONGEST_FOR_QR:
        st.html(f'<img class="bl-qr" src="{_image(address)}" alt="QR code of the link">')


@lru_cache(64)
def _image(address: str) -> str:
    return segno.make(address, error="l", micro=False).png_data_uri(scale=6)


def day(moment: float) -> str:
    date = datetime.date.fromtimestamp(moment)
    return f"{date.day} {date:%B %Y}"
