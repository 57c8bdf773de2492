"""A download that can be broken off and taken up again. Nothing else in Tagloom uses the network.

`hf_hub_download` discards an unfinished file, and can be cancelled only after each 10 MB.
"""

import logging
import math
import re
import time
from collections.abc import Mapping
from email.utils import mktime_tz, parsedate_tz
from pathlib import Path
from typing import BinaryIO

from annotator.errors import UserError
from annotator.wording import tr
from taggers.errors import Cancelled, Progress

_FRUITLESS_TRIES = 3
_PAUSE = 5
"""Seconds for each try in a row that reached no server, so that a connection can come back."""
_LONGEST_WAIT = 300
"""In seconds. The hub counts a client's requests over five minutes."""
_WHOLE, _PARTIAL = 200, 206
_CONTENT_RANGE = re.compile(r"bytes (\d+)-(\d+)/(\d+|\*)", re.IGNORECASE)


class _NotTheFile(Exception):
    def __str__(self) -> str:
        return tr("something else came in its place, perhaps this network’s login page")


def download(address: str, target: Path, size: int, progress: Progress) -> None:
    """Add to `target` what it lacks of `size` bytes. Nothing that it holds is ever removed, and
    the caller checks the result.
    """
    logging.getLogger("huggingface_hub").setLevel(logging.CRITICAL)
    with target.open("ab") as file:
        fruitless = 0
        while (had := file.tell()) < size:
            progress(had / size)
            try:
                _append(address, file, size, progress)
                fruitless = 0
            except Cancelled:
                raise
            except Exception as error:  # those of the hub and its HTTP client share no base class
                if isinstance(error, OSError) and error.errno:  # the disk's
                    raise
                fruitless = 0 if file.tell() > had else fruitless + 1
                seconds = _wait_asked(error)
                if fruitless == _FRUITLESS_TRIES or seconds > _LONGEST_WAIT:
                    raise _failure(error, file.tell() / size) from None
                pause = _PAUSE * fruitless * _is_disconnected(error)
                _wait(seconds or pause, progress, had / size)


def _append(address: str, file: BinaryIO, size: int, progress: Progress) -> None:
    """One request. It adds at least a byte, or raises."""
    from huggingface_hub import constants, get_session, hf_raise_for_status

    had = file.tell()
    # A range counts the bytes as they are sent, so they must not be compressed.
    headers = {"Range": f"bytes={had}-", "Accept-Encoding": "identity"}
    timeout = constants.HF_HUB_DOWNLOAD_TIMEOUT
    with get_session().stream("GET", address, headers=headers, timeout=timeout) as response:
        hf_raise_for_status(response)
        position, end = _span(response.status_code, response.headers, size)
        if not position <= had < end <= size:
            raise _NotTheFile
        for chunk in response.iter_bytes():
            file.write(chunk[file.tell() - position :])  # a server may begin earlier than asked
            position += len(chunk)
            if position > end:
                break
            progress(file.tell() / size)
    # A broken connection raises. A body that ends properly with another length is not ours.
    too_short = position <= had or (response.status_code == _WHOLE and position < end)
    if too_short or position > end:
        file.truncate(had)
        file.seek(had)
        raise _NotTheFile


def _span(status: int, headers: Mapping[str, str], size: int) -> tuple[int, int]:
    """Where in the file a response's body begins and ends, going by its headers."""
    if "html" in headers.get("content-type", "").lower():
        raise _NotTheFile
    if status == _WHOLE:
        compressed = headers.get("content-encoding", "identity") != "identity"
        if compressed or headers.get("content-length") in (None, str(size)):
            return 0, size
    part = _CONTENT_RANGE.fullmatch(headers.get("content-range", ""))
    if status == _PARTIAL and part and part[3] in ("*", str(size)):
        return int(part[1]), int(part[2]) + 1
    raise _NotTheFile


def _moment(date: str) -> float | None:
    try:
        return mktime_tz(parsed) if (parsed := parsedate_tz(date)) else None
    except (ValueError, OverflowError):
        return None


def _wait_asked(error: Exception) -> float:
    """The seconds of a refusal's Retry-After, or else of the hub's own RateLimit header."""
    from huggingface_hub.errors import HfHubHTTPError
    from huggingface_hub.utils import parse_ratelimit_headers  # type: ignore[attr-defined]

    if not isinstance(error, HfHubHTTPError):
        return 0
    headers = error.response.headers
    asked = headers.get("retry-after", "").strip()
    if asked.isdecimal():
        return int(asked[:12])
    if then := _moment(asked):  # by the server's clock, since this computer's may be wrong
        return max(0, then - (_moment(headers.get("date", "")) or time.time()))
    limit = parse_ratelimit_headers(headers)
    return limit.reset_in_seconds if limit and not limit.remaining else 0


def _is_disconnected(error: Exception) -> bool:
    """Whether no server answered. The HTTP client wraps the system's error in its own."""
    cause: BaseException | None = error
    while cause and not (isinstance(cause, OSError) and cause.errno):
        cause = cause.__cause__ or cause.__context__
    return cause is not None


def _wait(seconds: float, progress: Progress, share: float) -> None:
    until = time.monotonic() + seconds
    while time.monotonic() < until:
        progress(share)  # which may cancel
        time.sleep(0.05)


def _failure(error: Exception, share: float) -> UserError:
    if isinstance(error, ImportError) and "socks" in str(error):  # its own advice is for httpx
        message = tr(
            "This computer uses a SOCKS proxy, for which the download needs the Python package "
            "“socksio”. Install it, or use a copy from another computer."
        )
    elif seconds := _wait_asked(error):
        message = tr(
            "The server of the pretrained model is busy, and asks for a wait of {0:,} min. Try "
            "again then, or use a copy from another computer."
        ).format(math.ceil(seconds / 60))
    else:
        cause = str(error.__cause__ or error).strip().partition("\n")[0]
        message = tr(
            "The pretrained model could not be downloaded ({0}). Check the connection, or use a "
            "copy from another computer."
        ).format(cause or type(error).__name__)
    if share >= 0.01:
        message = tr("{0} The next try goes on from {1:.0%}.").format(message, share)
    return UserError(message, "--from")
