"""A vision-language model behind any OpenAI-compatible chat endpoint."""

import base64
import io
import os
import re
from typing import Any
from urllib.parse import urlsplit

from pydantic import Field

from ocrfuse.engines.base import AnyEngine
from ocrfuse.engines.hooks import hookimpl
from ocrfuse.engines.requirements import package_version
from ocrfuse.engines.transcriber import Reply, Transcriber, TranscriberOptions
from ocrfuse.files.digests import fingerprint
from ocrfuse.model.errors import EngineError, SetupError
from ocrfuse.model.pixels import Pixels

# Not OPENAI_API_KEY: a key that was set for one service must not go to another.
KEY_VARIABLE = "OCRFUSE_VLM_KEY"
PROMPT = (
    "Transcribe all the text in this image exactly as it is written, line by line. Keep its spelling, "
    "capitals, punctuation and mistakes. Do not translate, correct, describe or comment."
)
_JPEG_QUALITY = 90
_MAX_MESSAGE = 300  # characters of a server's error
_SHORTEST_SECRET = 8  # a shorter key, such as `none`, is a placeholder, and may be a word of the page
# By its words, since vLLM's releases blame `max_tokens`, the prompt or no parameter.
_TOO_MANY_TOKENS = re.compile(r"maximum (context|model) length|tokens\W* is too large")


class VlmOptions(TranscriberOptions):
    url: str | None = None
    """The endpoint's address, up to and with its /v1. There is no default."""
    model: str | None = None
    """The model's name on that server."""
    prompt: str = Field(default=PROMPT, min_length=1)
    """What the model is asked, with each image."""
    image_size: int = Field(default=2000, ge=64)
    """An image is reduced to so many pixels on its longer side."""
    max_tokens: int = Field(default=8000, ge=1)
    """The longest reply."""
    timeout: float = Field(default=120, gt=0)
    """Seconds to wait for one reply."""
    retries: int = Field(default=3, ge=0, le=20)
    """Further tries after a time-out, a 429 or a server's error."""


class Vlm(Transcriber[VlmOptions]):
    name = "vlm"
    cost = 1000
    Options = VlmOptions

    def check(self) -> str:
        version = package_version("openai", extra="vlm")
        if not (self.options.url and self.options.model):
            raise SetupError(
                "name its server and model: --set vlm.url=http://HOST:PORT/v1 --set vlm.model=NAME"
            )
        try:
            url = urlsplit(self.options.url)
            is_address = url.scheme in ("http", "https") and bool(url.hostname) and url.port != 0
        except ValueError:
            is_address = False
        if not is_address:
            raise SetupError("vlm.url must be an address such as http://HOST:PORT/v1")
        # The address is written in each result, with the other options.
        if "@" in url.netloc or url.query or url.fragment:
            raise SetupError(f"vlm.url must hold no password or query: put the key in {KEY_VARIABLE}")
        if not (_key().isascii() and _key().isprintable()):
            raise SetupError(f"{KEY_VARIABLE} holds characters that a key cannot have")
        return version

    def load(self) -> None:
        # This process is the engine's own. The client would send what these hold to whichever server it is.
        for variable in [name for name in os.environ if name.startswith("OPENAI_")]:
            del os.environ[variable]
        from openai import OpenAI

        self._client = OpenAI(
            base_url=self.options.url,
            api_key=_key() or "none",
            timeout=self.options.timeout,
            max_retries=self.options.retries,
        )
        # Every server knows the older name of the limit, but for the newer hosted models.
        self._settings: dict[str, Any] = {"max_tokens": self.options.max_tokens, "temperature": 0}

    def identity(self) -> str:
        options = self.options
        return fingerprint(options.url, options.model, options.prompt, options.image_size, options.max_tokens)

    def transcribe(self, image: Pixels) -> Reply:
        import openai

        try:
            answer = self._ask(_data_url(image, self.options.image_size))
            choice, usage = answer.choices[0], answer.usage
            text = choice.message.content or choice.message.refusal or ""
            if isinstance(text, list):  # some servers answer in parts
                text = "".join(part.get("text", "") for part in text)
            counts = (int(getattr(usage, name, 0) or 0) for name in ("prompt_tokens", "completion_tokens"))
            return Reply(_without_key(text), choice.finish_reason == "length", *counts)
        except openai.APITimeoutError:
            cause = f"no reply in {self.options.timeout:g} s; raise vlm.timeout"
        except openai.APIConnectionError:
            cause = "cannot connect"
        except openai.APIStatusError as error:
            message = error.body.get("message", error.body) if isinstance(error.body, dict) else error.body
            hint = f" (check {KEY_VARIABLE})" * (error.status_code in (401, 403))
            hint = hint or " (lower vlm.image_size)" * bool(_TOO_MANY_TOKENS.search(str(message)))
            cause = f"status {error.status_code}{hint}: {' '.join(_without_key(str(message or '')).split())}"
        except (openai.OpenAIError, AttributeError, LookupError, TypeError, ValueError):
            cause = "its reply is not a chat completion"
        raise EngineError(f"{self.options.url}: {cause[:_MAX_MESSAGE]}")

    def _ask(self, image_url: str) -> Any:
        import openai

        content = [
            {"type": "image_url", "image_url": {"url": image_url}},
            {"type": "text", "text": self.options.prompt},
        ]
        messages: Any = [{"role": "user", "content": content}]
        has_limit = True
        while True:
            settings = {
                key: value for key, value in self._settings.items() if has_limit or "tokens" not in key
            }
            try:
                return self._client.chat.completions.create(
                    model=self.options.model, messages=messages, **settings
                )
            except openai.BadRequestError as error:
                if has_limit and _TOO_MANY_TOKENS.search(error.message):
                    has_limit = False  # the server then allows what room it has, which is less
                elif error.param == "max_tokens" and error.param in settings:
                    self._settings["max_completion_tokens"] = self._settings.pop("max_tokens")
                elif error.param == "temperature" and error.param in settings:
                    del self._settings["temperature"]
                else:
                    raise


def _key() -> str:
    return os.environ.get(KEY_VARIABLE, "").strip()


def _without_key(text: str) -> str:
    """Servers quote a key that they refuse."""
    return text.replace(_key(), "[key]") if len(_key()) >= _SHORTEST_SECRET else text


def _data_url(pixels: Pixels, size: int) -> str:
    from PIL import Image

    image, file = Image.fromarray(pixels), io.BytesIO()
    image.thumbnail((size, size), Image.Resampling.LANCZOS)
    image.save(file, "JPEG", quality=_JPEG_QUALITY)
    return f"data:image/jpeg;base64,{base64.b64encode(file.getvalue()).decode()}"


@hookimpl
def ocrfuse_engines() -> list[type[AnyEngine]]:
    return [Vlm]
