"""The pieces that the HTML pages share. Every text that comes in is escaped here."""

import base64
from collections.abc import Iterable, Sequence
from html import escape

from formats.faults import printable

_PALETTE = ("#4da3ff", "#ffb02e", "#4cd07d", "#ff6b9d", "#b58cff", "#2fd3d3", "#ff7a45", "#c9d94a", "#a0a8b8")
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
body { margin: 0 auto; max-width: 62rem; padding: 1.5rem; background: #121418; color: #e4e7ec;
  font: 15px/1.5 system-ui, sans-serif }
h1 { margin: 0 } h1, p, td, figcaption, li { overflow-wrap: anywhere } h2 { margin: 2rem 0 .5rem; font-size: 1.1rem }
.success { color: #4cd07d } .failure, .crashed { color: #ff6b6b } .stopped { color: #ffb02e }
.figures, .legend { display: flex; flex-wrap: wrap; gap: .5rem 2rem; padding: 0; list-style: none; color: #a0a8b8 }
.figures b { display: block; font-size: 1.5rem; color: #e4e7ec }
.legend { gap: .2rem 1.2rem }
.legend i { display: inline-block; width: .8em; height: .8em; margin-right: .4em; border-radius: 2px }
.gallery { display: grid; grid-template-columns: repeat(auto-fill, minmax(14rem, 1fr)); gap: 1rem }
figure { margin: 0 } figcaption { font-size: .85rem; color: #a0a8b8 } img, svg { width: 100%; display: block }
svg text { fill: #a0a8b8; font-size: 12px } svg .grid { stroke: #2c313a }
.scroll { overflow-x: auto } table { border-collapse: collapse } th { color: #a0a8b8; font-weight: normal }
td, th { padding: .15rem 1.2rem .15rem 0; text-align: left; vertical-align: top;
  border-bottom: 1px solid #2c313a; min-width: 4rem }
"""


def text(value: object) -> str:
    return escape(printable(str(value)))


def page(title: str, parts: Iterable[str]) -> str:
    return (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f"<title>{text(title)}</title><style>{_STYLE}</style></head><body>\n" + "\n".join(parts) + "\n</body></html>\n"
    )


def colours_for(names: Iterable[str]) -> dict[str, str]:
    return {name: _PALETTE[index % len(_PALETTE)] for index, name in enumerate(dict.fromkeys(names))}


def legend(entries: Iterable[tuple[str, str]]) -> str:
    items = "".join(f'<li><i style="background:{colour}"></i>{text(label)}</li>' for label, colour in entries)
    return f'<ul class="legend">{items}</ul>'


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    head = "".join(f"<th>{text(cell)}</th>" for cell in header)
    body = "".join("<tr>" + "".join(f"<td>{text(cell)}</td>" for cell in row) + "</tr>" for row in rows)
    return f'<div class="scroll"><table><tr>{head}</tr>{body}</table></div>'


def gallery(pictures: Iterable[tuple[bytes, str]]) -> str:
    figures = (
        f'<figure><img alt="{text(words)}" src="{data_url(picture)}"><figcaption>{text(words)}</figcaption></figure>'
        for picture, words in pictures
    )
    return f'<div class="gallery">{"".join(figures)}</div>'


def data_url(picture: bytes) -> str:
    return f"data:image/{'png' if picture[1:4] == b'PNG' else 'jpeg'};base64,{base64.b64encode(picture).decode()}"


def svg(width: int, height: int, label: str, shapes: Iterable[str]) -> str:
    return f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{text(label)}">{"".join(shapes)}</svg>'


def bar(x: float, y: float, width: float, height: float, colour: str, hint: str) -> str:
    box = f'x="{x:.1f}" y="{y:.1f}" width="{max(width, 0.5):.1f}" height="{height:.1f}"'
    return f'<rect {box} fill="{colour}"><title>{text(hint)}</title></rect>'


def label(x: float, y: float, words: str, anchor: str = "start") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{text(words)}</text>'


class TimeAxis:
    """Seconds along the width of a chart, which leaves room for labels on the left."""

    WIDTH, LEFT = 960, 150

    def __init__(self, seconds: float) -> None:
        self._seconds = max(seconds, 1.0)

    def x(self, time: float) -> float:
        return self.LEFT + (self.WIDTH - self.LEFT - 20) * time / self._seconds

    def chart(self, height: int, name: str, shapes: Iterable[str]) -> str:
        step = next(n * 10**power for power in range(12) for n in (1, 2, 5) if n * 10**power * 10 >= self._seconds)
        grid = (
            f'<path class="grid" d="M{self.x(time):.1f} 0V{height}"/>'
            + label(self.x(time), height + 15, f"{time} s", "middle")
            for time in range(0, int(self._seconds) + 1, step)
        )
        return svg(self.WIDTH, height + 20, name, [*grid, *shapes])
