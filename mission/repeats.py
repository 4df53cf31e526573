"""Saying a thing once while its cause goes on."""

_QUIET_SECONDS = 30.0


class Repeats:
    def __init__(self) -> None:
        self._last_heard: dict[str, float] = {}

    def is_news(self, text: str, now: float) -> bool:
        recent = {old: at for old, at in self._last_heard.items() if now - at <= _QUIET_SECONDS}
        self._last_heard = recent | {text: now}
        return text not in recent
