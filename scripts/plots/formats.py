"""A table as Markdown, LaTeX, HTML or terminal text."""
import html

from .results import Table

LATEX = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", "µ": r"$\mu$", "×": r"$\times$", "–": "--"} | {
        c: "\\" + c
        for c in "&%$#_{}"}


def _groups(table: Table) -> list[tuple[str, list[list[str]]]]:
    """The rows by source; the measured ones, which have none, come first."""
    sources = dict.fromkeys(source for source, _ in table.foreign)
    return [("", table.measured)] + [
        (name, [cells for source, cells in table.foreign if source == name]) for name in sources]


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def markdown(table: Table, caption: str) -> str:
    def line(cells: list[str], mark: str = "") -> str:
        escaped = ("".join("\\" + c if c in "\\|*_<>[]`" else c for c in cell) for cell in cells)
        return "| " + " | ".join(f"{mark}{cell}{mark}" if cell else "" for cell in escaped) + " |\n"

    rule = f"|---|{'---:|' * (len(table.header) - 1)}---|\n"
    text = f"{html.escape(caption, quote=False)}\n\n{line([*table.header, 'Source'])}{rule}"
    return text + "".join(
        line([*cells, source or "measured"], "*" if source else "") for source, rows in _groups(table)
        for cells in rows)


def latex(table: Table, caption: str) -> str:
    def escape(text: str) -> str:
        return "".join(LATEX.get(character, character) for character in text)

    def line(cells: list[str], italic: bool = False) -> str:
        return " & ".join(rf"\textit{{{escape(cell)}}}" if italic and cell else escape(cell) for cell in cells) + r" \\"

    lines = [
        r"% Needs \usepackage{booktabs}.", r"\begin{table}", r"\centering\small", rf"\caption{{{escape(caption)}}}",
        rf"\begin{{tabular}}{{l{'r' * (len(table.header) - 1)}}}", r"\toprule",
        line(table.header)]
    for source, rows in _groups(table):
        lines.append(r"\midrule")
        if source:
            lines.append(rf"\multicolumn{{{len(table.header)}}}{{l}}{{\textit{{{escape(_capitalised(source))}}}}} \\")
        lines += [line(cells, bool(source)) for cells in rows]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", r"\end{table}", ""])


def hypertext(table: Table) -> str:
    def line(cells: list[str], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"

    text = f"<div class=scroll><table><thead>{line(table.header, 'th')}</thead>"
    for source, rows in _groups(table):
        title = f"<tr><th colspan={len(table.header)}>{html.escape(_capitalised(source))}</th></tr>" if source else ""
        body = "".join(line(cells, "td") for cells in rows)
        text += f"<tbody class={'foreign' if source else 'measured'}>{title}{body}</tbody>"
    return text + "</table></div>"


def terminal(table: Table) -> str:
    rows = [table.header, *table.measured, *(cells for _, cells in table.foreign)]
    widths = [max(len(cells[column]) for cells in rows) for column in range(len(table.header))]

    def line(cells: list[str]) -> str:
        return "  ".join([cells[0].ljust(widths[0]), *map(str.rjust, cells[1:], widths[1:])]).rstrip() + "\n"

    return line(table.header) + "".join(f"-- {source or 'measured'}\n" + "".join(map(line, cells))
                                        for source, cells in _groups(table))
