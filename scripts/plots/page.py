"""report.html: one file that needs nothing else."""
import base64
import json
from dataclasses import dataclass
from html import escape

from pipeline.common import Json

from . import formats
from .item import Item

STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: white;
       max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccc }
img { max-width: 100%; width: 52rem; display: block; margin: 1rem auto }
.lead { font-size: 1.2rem }
.caveat { background: #fff3d6; border-left: 4px solid #e69f00; padding: .5rem 1rem }
.note, details, nav { color: #555; font-size: .9rem }
.scroll { overflow-x: auto }
table { border-collapse: collapse; margin: 1rem auto; font-size: .9rem; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .7rem; text-align: right; white-space: nowrap }
th:first-child, td:first-child { text-align: left }
thead, tbody { border-bottom: 1px solid #888 }
.foreign { font-style: italic; color: #555; background: #f2f2f2 }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .3rem 1rem }
dt { font-weight: bold }
dd { margin: 0 }
code { overflow-wrap: anywhere }
"""


@dataclass(frozen=True)
class Section:
    name: str
    result: Json
    item: Item
    png: bytes


def _parameters(result: Json) -> str:
    """Every setting of the rows, each with the values that it takes."""
    settings: dict[str, dict[str, None]] = {"seeds": dict.fromkeys(map(str, result["seeds"]))}
    for row in result["rows"]:
        used = row["runs"][0].get("parameters", {})
        for stage in ("train", "estimate", "sketch"):
            used = used | row.get(stage, {})
        for name, value in used.items():
            if name != "seed":
                settings.setdefault(name, {})[json.dumps(value).strip('"')] = None
    return "; ".join(f"{name.replace('_', ' ')}: {', '.join(values)}" for name, values in settings.items())


def _section(section: Section) -> str:
    result, item = section.result, section.item
    text = f'<h2 id="{escape(section.name)}">{escape(result["title"])}</h2><p>{escape(result["caption"])}'
    text += f" <b>({escape(result['caveat'])})</b></p>" if result["caveat"] else "</p>"
    if item.table:
        text += formats.hypertext(item.table)
    if section.png:
        encoded = base64.b64encode(section.png).decode()
        text += f'<img alt="{escape(result["caption"])}" src="data:image/png;base64,{encoded}">'
    text += f"<p class=note>{escape(item.note)} Parameters: {escape(_parameters(result))}.</p><dl>"
    if "paper" in result:
        text += f"<dt>The paper</dt><dd>{escape(result['paper'])}</dd>"
    text += f"<dt>Here</dt><dd>{escape(item.finding)}</dd></dl>"
    return text + "".join(f"<details><summary>{escape(sentence)}</summary><code>{escape(sql)}</code></details>"
                          for sentence, sql in item.listing)


def _about(run: Json) -> str:
    tables = ", ".join(f"{name} ({rows:,})" for name, rows in run["tables"].items())
    return escape(
        f"Tables and rows: {tables}. {run['subqueries']:,} subqueries; {run['queries']:,} whole queries, of which "
        f"{run['empty_queries']} have no rows. {'' if run['synthetic'] else run['source']} Measured with sspn "
        f"{run['version']} on {run['threads']} threads of {run['processor']}. The paper is Sketched Sum-Product "
        "Networks for Joins, by Tsan, Amanbayev, Datta and Rusu (arXiv 2506.14034).")


def build(run: Json, sections: list[Section]) -> str:
    title = escape(f"sspn on {run['dataset']}")
    caveats = [
        run["caveat"] + ". These are not the real tables, so the figures are not the paper's" * run["synthetic"],
        "a quick run: reduced grids, one seed and narrow sketches" * run["quick"]]
    banners = "".join(f"<p class=caveat><b>Note:</b> {escape(caveat)}.</p>" for caveat in caveats if caveat)
    links = " · ".join(f'<a href="#{escape(s.name)}">{escape(s.result["title"])}</a>' for s in sections)
    return (f'<!DOCTYPE html><html lang=en><meta charset=utf-8><meta name=viewport content="width=device-width">'
            f"<title>{title}</title><style>{STYLE}</style><h1>{title}</h1>"
            f"<p class=lead>{escape(sections[0].item.finding)}</p>{banners}<nav>{links}</nav>"
            f"{''.join(map(_section, sections))}<h2>Data and machine</h2><p>{_about(run)}</p></html>\n")
