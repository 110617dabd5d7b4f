"""The settings of the HTTP server."""

import os

from pydantic import Field

from seiswatch.secrets import read_secret
from seiswatch_detectors.settings import Settings, SettingsPath


class Overlay(Settings):
    """A GeoJSON file on the page's map."""

    name: str = Field(min_length=1, max_length=64)
    """What the legend calls it."""
    path: SettingsPath
    """The file, with longitudes and latitudes in degrees. It is read when the daemon starts."""


class HttpSettings(Settings):
    """Where the daemon listens, who may write, and how much it takes."""

    host: str = Field("127.0.0.1", min_length=1)
    """The address to listen on."""
    port: int = Field(9477, ge=0, le=65535)
    """The port to listen on; 0 takes a free one."""
    public_url: str | None = Field(None, pattern=r"^https?://[^\s#?]+$")
    """Where people reach the page, for the links in messages. By default, the address that the daemon listens on."""
    overlays: tuple[Overlay, ...] = ()
    """GeoJSON files, such as faults, to draw on the page's map."""
    token_env: str | None = None
    """The environment variable that holds the bearer token. While it is unset, writes are off."""
    token_file: SettingsPath | None = None
    """The file that holds the bearer token."""
    max_body_megabytes: float = Field(64, gt=0, le=4096)
    """The largest catalog that may be posted, as sent."""
    max_requests_per_second: float = Field(200, gt=0)
    """The steady rate allowed to each client address. Ten seconds' worth may come at once."""
    max_streams: int = Field(200, ge=0)
    """How many clients may follow the event stream at a time."""

    def token(self) -> str | None:
        """The token that writes need, or None if they are off."""
        if self.token_env and not self.token_file and not os.environ.get(self.token_env, "").strip():
            return None
        return read_secret("token", self.token_env, self.token_file)
