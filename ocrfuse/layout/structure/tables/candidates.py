"""The parts of a page that may be tables: lines side by side that are not running text, or are ruled."""

from collections.abc import Sequence
from itertools import pairwise

from ocrfuse.layout.order import rows_of
from ocrfuse.layout.structure.tables.pieces import is_figure
from ocrfuse.layout.type_size import MeasuredLine
from ocrfuse.model.deskew import DeskewedLine, same_row

MIN_PARAGRAPH = 3  # lines that run on; two are common in a cell
MAX_CELL = 8  # lines; a longer paragraph is no cell, whatever stands beside it
MIN_WORDS = 4  # in a line that the next one continues
MIN_RULES = 4  # of one length under each other; fewer may frame a page or head its columns
MAX_CELL_WIDTH = 0.85  # of a rule's length; a longer line is no cell
MIN_CELLS = 3  # paragraphs that start side by side; two may be a text and its side note
LOOK_BACK = 40  # lines, in the order from top to bottom, among which the line above another is

# In line heights.
LEADING = 1.6  # between the middles of a paragraph's lines, at most
SPACED = 1.4  # from the middle of the line above, where a row of paragraphs starts
JUSTIFIED_ENDS = 0.5  # line ends this close are justified
MAX_ROW_GAP = 5  # between the middles of two rows; sub-headings and further lines of cells stand there
MAX_BAND = 10  # between the rules above and below a row
RULE_ENDS = 2  # rules whose ends are this close are of one length
LAST_LINE = 1.2  # under the last row, to a further line of one of its cells

_Lines = list[MeasuredLine]


def candidates(lines: Sequence[MeasuredLine], rules: Sequence[DeskewedLine]) -> list[_Lines]:
    """Each as its lines. No line is in two."""
    downwards = sorted(lines, key=lambda line: line.middle)
    ruled = _ruled_areas(rules, downwards)
    levels = rows_of(downwards)
    text = _running_text(downwards, levels).difference(*ruled)
    runs = _runs(levels, text)
    aligned = [[line for run in group for line in run] for group in _groups(runs, downwards)]
    found: list[_Lines] = []
    for seed in ruled + aligned:
        lines = _enclosed(seed, downwards)
        while touched := [other for other in found if not set(lines).isdisjoint(other)]:
            found = [other for other in found if other not in touched]
            lines = _enclosed([*lines, *(line for other in touched for line in other)], downwards)
        found.append(lines)
    return [_up_to_rules(lines, ruled) for lines in found]


def _up_to_rules(lines: _Lines, ruled: list[_Lines]) -> _Lines:
    """Labels may stand left of a table's rules. What stands right of them is a chart or the like."""
    ends = [line.right for area in ruled if area[0] in lines for line in area]
    return [line for line in lines if line.left < max(ends)] if ends else lines


def _ruled_areas(rules: Sequence[DeskewedLine], lines: _Lines) -> list[_Lines]:
    """The lines in each stack of rules that has cells side by side between them."""
    height = sorted(line.height for line in lines)[len(lines) // 2]
    stacks: list[list[DeskewedLine]] = []
    for rule in sorted(rules, key=lambda rule: rule.middle):
        for stack in stacks:
            last = stack[-1]
            is_alike = max(abs(rule.left - last.left), abs(rule.right - last.right)) < RULE_ENDS * height
            band = [o for o in lines if last.middle < o.middle < rule.middle and _overlap(o, rule)]
            is_text = any(line.width > MAX_CELL_WIDTH * rule.width for line in band)
            is_row = len(band) <= 1 or (len(rows_of(band)) < len(band) and not is_text)
            if is_alike and is_row and rule.middle - last.middle < MAX_BAND * height:
                stack.append(rule)
                break
        else:
            stacks.append([rule])
    areas = [
        [
            line
            for line in lines
            if stack[0].middle < line.middle < stack[-1].middle and _overlap(line, stack[0])
        ]
        for stack in stacks
        if len(stack) >= MIN_RULES
    ]
    # The rules that a form's answers are written on have one line each between them.
    return [area for area in areas if len(area) > len(rows_of(area)) + 1]


def _overlap(a: DeskewedLine, b: DeskewedLine) -> bool:
    return a.left < b.right and b.left < a.right


def _running_text(downwards: _Lines, levels: list[_Lines]) -> set[MeasuredLine]:
    """The lines of paragraphs. A short one is a cell if it starts a row, or has one figure beside it."""
    paragraphs: dict[MeasuredLine, _Lines] = {}  # by their last line
    spaced = set()  # the lines with space above them
    for index, line in enumerate(downwards):
        earlier = reversed(downwards[max(index - LOOK_BACK, 0) : index])
        above = next((other for other in earlier if _overlap(other, line)), line)
        if above is line or line.middle - above.middle > SPACED * line.height:
            spaced.add(line)
        start = paragraphs.pop(above) if above in paragraphs and _runs_on(above, line) else []
        paragraphs[line] = [*start, line]
    following = {a: b for level in levels for a, b in pairwise(level)}
    heads = {o for level in levels if len(level) >= MIN_CELLS and spaced.issuperset(level) for o in level}
    long = [lines for lines in paragraphs.values() if len(lines) >= MIN_PARAGRAPH]
    starts = [lines[0] for lines in long if heads.intersection(lines) == {lines[0]}]
    text = set()
    for lines in long:
        beside = [following[line].line.text for line in lines if line in following]
        starts_row = lines[0] in starts and sum(_overlap(lines[0], other) for other in starts) > 1
        if len(lines) > MAX_CELL or not (starts_row or (len(beside) == 1 and is_figure(beside[0]))):
            text.update(lines)
    return text


def _runs_on(above: MeasuredLine, line: MeasuredLine) -> bool:
    height, start = max(above.height, line.height), line.line.text[:1]
    words = sum(any(map(str.isalpha, word.text)) for word in above.line.words)
    if words < MIN_WORDS or line.middle - above.middle > LEADING * height:
        return False
    is_justified = max(abs(line.left - above.left), abs(line.right - above.right)) < JUSTIFIED_ENDS * height
    return (start.isalpha() and not start.isupper()) or (is_justified and words > MIN_WORDS)


def _runs(levels: list[_Lines], text: set[MeasuredLine]) -> list[_Lines]:
    """Two or more lines side by side, with no running text among them."""
    runs: list[_Lines] = []
    for level in levels:
        runs.append([])
        for line in level:
            if line in text or (runs[-1] and line.left < runs[-1][-1].right):
                runs.append([])
            if line not in text:
                runs[-1].append(line)
    return [run for run in runs if len(run) > 1]


def _groups(runs: list[_Lines], downwards: _Lines) -> list[list[_Lines]]:
    """Runs that follow each other down one gap."""
    groups: list[list[_Lines]] = []
    for run in runs:
        group = next((group for group in reversed(groups) if _follows(group[-1], run, downwards)), None)
        if group:
            group.append(run)
        else:
            groups.append([run])
    return [group for group in groups if len(group) > 1]


def _follows(above: _Lines, run: _Lines, downwards: _Lines) -> bool:
    top, bottom = above[0].middle, run[0].middle
    if same_row(above[0], run[0]) or bottom - top > MAX_ROW_GAP * max(line.height for line in run):
        return False
    between = [line for line in downwards if top < line.middle < bottom]
    return any(
        (left := max(a.right, c.right)) < (right := min(b.left, d.left))
        and not any(line.left < left and right < line.right for line in between)
        for a, b in pairwise(above)
        for c, d in pairwise(run)
    )


def _enclosed(own: _Lines, downwards: _Lines) -> _Lines:
    """With the other lines in their box, and those under it that finish a cell of the last row."""
    left, right = min(line.left for line in own), max(line.right for line in own)
    top, bottom = min(line.middle for line in own), max(line.middle for line in own)
    lines: _Lines = []
    for line in downwards:
        if line.middle < top or not left <= (line.left + line.right) / 2 <= right:
            continue
        above = [o for o in lines if _overlap(o, line) and line.middle - o.middle < LAST_LINE * line.height]
        if line.middle <= bottom or (len(above) == 1 and line.line.text.lstrip("(")[:1].islower()):
            lines.append(line)
    return lines
