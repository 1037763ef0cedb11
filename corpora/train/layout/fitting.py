"""Trains one of the layout model's two networks."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import fmean

import numpy as np
import torch
from torch import nn
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy

from corpora.train.layout.examples import LayoutExample, lexicon_of
from corpora.train.layout.truth import UNKNOWN
from corpora.train.layout.variation import excerpt, varied
from corpora.train.trainer import Schedule, Trainer
from ocrfuse.ink.components import Floats
from ocrfuse.layout.learned.graph import Graph
from ocrfuse.layout.learned.grouping import LEVELS, RIGHT, ROLES, SAME_BLOCK, SAME_LINE, group, piece_graph
from ocrfuse.layout.learned.items import Indices
from ocrfuse.layout.learned.network import Weights, scores
from ocrfuse.layout.learned.ordering import BEFORE, NEXT, Blocks, block_graph
from ocrfuse.layout.learned.roles import ASIDES, block_roles
from ocrfuse.model import Role

NODE_WIDTH, EDGE_WIDTH, HEADS = 96, 48, 3
RATE, DECAY_FROM = 4e-3, 0.4
PAGES_A_STEP, STEPS_A_CHECKPOINT, AVERAGE_DECAY = 16, 250, 0.99
# A page with more is passed over, the more often the slower it is.
MAX_PIECES, MAX_BLOCKS = 150, 50
EXCERPTS = 0.35  # of the pages that are grouped
GROUPINGS = 3  # that are kept for each page, to be ordered. The last is of an excerpt
SMOOTHING = 0.002  # no link is learnt as certain, since the truth has slips

Loss = Callable[[Weights, np.random.Generator, list[LayoutExample]], list[torch.Tensor]]


def new_weights(graph: Graph, steps: int, outputs: int) -> nn.ParameterDict:
    node, edge = NODE_WIDTH, EDGE_WIDTH
    paired = {"own": (node, edge), "other": (node, edge), "edge": (edge, edge)}
    shapes = {"node_input": (graph.nodes.shape[-1], node), "node": (node, node)}
    shapes |= {
        "edge_input": (graph.edges.shape[-1], edge),
        "node_output": (node, outputs),
        "edge_output": (edge, 2),
    }
    shapes |= {f"last_{name}": shape for name, shape in paired.items()}
    each = paired | {"attention": (edge, HEADS), "heard": (HEADS * edge, node)}
    each |= dict.fromkeys(["self", "page", "update"], (node, node))
    shapes |= {f"{step}_{name}": shape for step in range(steps) for name, shape in each.items()}
    weights = {name: torch.randn(shape) * (0.5 / shape[0]) ** 0.5 for name, shape in shapes.items()}
    biased = ("input", "node", "output", "own", "heard")
    weights |= {
        f"{name}_bias": torch.zeros(shape[1]) for name, shape in shapes.items() if name.endswith(biased)
    }
    return nn.ParameterDict(weights)


def fit(
    weights: nn.ParameterDict, loss: Loss, pages: Sequence[LayoutExample], ends: Sequence[int], path: Path
) -> dict[str, np.ndarray]:
    """The rate rises again after each of the `ends`. The mean of the weights there is surer on strange pages.

    Each round has a checkpoint beside `path`, from which an interrupted run carries on.
    """
    matrices = [weight for weight in weights.values() if weight.ndim > 1 and min(weight.shape) >= EDGE_WIDTH]
    trainer, rounds = Trainer(weights, matrices, Schedule(RATE, ends[0], DECAY_FROM), AVERAGE_DECAY), []
    for end in ends:
        trainer.schedule, checkpoint = (
            Schedule(RATE, end, DECAY_FROM),
            path.with_name(f"{path.name}-{end}.pt"),
        )
        if checkpoint.exists():
            trainer.load(checkpoint)
        while trainer.progress < 1:
            losses = [
                _step(trainer, dict(weights), loss, pages)
                for _ in range(min(STEPS_A_CHECKPOINT, end - trainer.steps))
            ]
            trainer.save(checkpoint)
            print(
                f"{time.process_time() / 60:.1f} min: {trainer.steps} steps, loss {fmean(losses):.3f}",
                flush=True,
            )
        rounds.append(
            {name: own.detach().numpy().copy() for name, own in trainer.average.module.named_parameters()}
        )
    return {name: np.mean([own[name] for own in rounds], axis=0) for name in rounds[0]}


def _step(trainer: Trainer, weights: Weights, loss: Loss, pages: Sequence[LayoutExample]) -> float:
    trainer.steps += 1
    rng = np.random.default_rng(trainer.steps)
    parts = loss(weights, rng, [pages[at] for at in rng.integers(len(pages), size=PAGES_A_STEP)])
    return trainer.descend(torch.stack(parts).mean()) if parts else 0


def _tensors(graph: Graph) -> Graph:
    return Graph(*(torch.from_numpy(np.ascontiguousarray(values)) for values in graph))


def _to_group(rng: np.random.Generator, page: LayoutExample) -> LayoutExample:
    if rng.random() < EXCERPTS or rng.random() > MAX_PIECES / len(page.items):
        page = excerpt(rng, page)
    is_kept = rng.random(len(page.items)) >= rng.choice([0, 0, 0, 0.02])
    return varied(rng, page.only(np.flatnonzero(is_kept)) if page.items.characters[is_kept].any() else page)


def grouping_loss(
    weights: Weights, rng: np.random.Generator, drawn: list[LayoutExample]
) -> list[torch.Tensor]:
    """The pages go through the network as one graph, which is quicker."""
    pages = [_to_group(rng, page) for page in drawn]
    graphs = [piece_graph(page.items, page.sources) for page in pages]
    sizes = [len(graph.nodes) for graph in graphs]
    shifted = (o._replace(neighbours=o.neighbours + sum(sizes[:at])) for at, o in enumerate(graphs))
    members = torch.block_diag(*(torch.ones(size, 1) for size in sizes))
    whole = _tensors(Graph(*map(np.concatenate, zip(*shifted, strict=True))))
    nodes, edges = scores(weights, whole, lambda own: members @ ((members / members.sum(0)).T @ own))
    return list(map(_page_loss, graphs, pages, nodes.split(sizes), edges.split(sizes)))


def _page_loss(graph: Graph, page: LayoutExample, nodes: torch.Tensor, edges: torch.Tensor) -> torch.Tensor:
    true, middles = page.labels, (page.items.boxes[:, 1] + page.items.boxes[:, 3]) / 2
    own, other = np.arange(len(graph.nodes))[:, None], graph.neighbours
    is_pair = (own != other) & (true.line[own] != UNKNOWN) & (true.line[other] != UNKNOWN)
    same_line, same_block = true.line[own] == true.line[other], true.block[own] == true.block[other]
    is_cell = true.role[own] == ROLES.index(Role.TABLE)
    same_line |= is_cell & same_block & (abs(middles[own] - middles[other]) < page.items.unit / 2)
    in_row = np.zeros_like(is_pair)
    in_row[:, RIGHT] = True
    # Of two pieces further along a line, only the first follows.
    same_line[:, RIGHT] &= same_line[:, RIGHT].cumsum(axis=1) == 1
    has_blocks = (true.block[own] != UNKNOWN) & (true.block[other] != UNKNOWN)
    has_blocks &= ~same_block | (true.is_paragraph[own] > 0) | (true.line[own] == true.line[other])

    def link_loss(output: int, is_true: np.ndarray, is_known: np.ndarray) -> torch.Tensor:
        targets = torch.from_numpy(is_true[is_known].astype(np.float32)).clip(SMOOTHING, 1 - SMOOTHING)
        return binary_cross_entropy_with_logits(edges[..., output][is_known], targets, reduction="sum")

    def class_loss(logits: torch.Tensor, classes: Indices) -> torch.Tensor:
        return cross_entropy(logits, torch.from_numpy(classes), ignore_index=UNKNOWN, reduction="sum")

    total = 2 * link_loss(SAME_LINE, same_line, is_pair & in_row)
    total += link_loss(SAME_BLOCK, same_block, is_pair & has_blocks) / 2
    total += class_loss(nodes[:, :-LEVELS], true.role) + class_loss(nodes[:, -LEVELS:], true.level) / 2
    # A page with many pieces counts for more, but not in proportion.
    return total / (40 * len(own)) ** 0.5


def ordering_loss(grouping: Weights) -> Loss:
    """The blocks are those that the other network finds, with its mistakes."""

    found: dict[tuple[str, int], tuple[LayoutExample, Blocks, Floats, Indices]] = {}

    def loss(weights: Weights, rng: np.random.Generator, page: LayoutExample) -> torch.Tensor | None:
        if (key := (page.name, int(rng.integers(GROUPINGS)))) not in found:
            page = excerpt(rng, page) if key[1] == GROUPINGS - 1 else page
            found[key] = page, *blocks_of(grouping, varied(rng, page))
        page, blocks, roles, ranks = found[key]
        known = np.flatnonzero(ranks != UNKNOWN)
        if len(known) < 2 or rng.random() > (MAX_BLOCKS / len(blocks)) ** 2:
            return None
        graph = block_graph(
            varied(rng, page).items, page.texts, blocks, roles, lexicon_of(page.language).lists
        )
        known = known[ranks[known].argsort()]
        edges = scores(weights, _tensors(graph))[1][known][:, known]
        before, places = edges[..., BEFORE] - edges[..., BEFORE].T, torch.arange(len(known))
        odds = before[places[:, None] < places]
        pairs = binary_cross_entropy_with_logits(odds, torch.full_like(odds, 1 - SMOOTHING), reduction="sum")
        links = cross_entropy(edges[..., NEXT], (places + 1).clip(max=len(known) - 1), reduction="sum")
        return (links + 8 * pairs / len(known)) / (10 * len(known)) ** 0.5

    return lambda weights, rng, drawn: [
        own for page in drawn if (own := loss(weights, rng, page)) is not None
    ]


def blocks_of(grouping: Weights, page: LayoutExample) -> tuple[Blocks, Floats, Indices]:
    """The blocks that are found, their roles, and each one's place in the true order of the body."""
    graph, true = piece_graph(page.items, page.sources), page.labels
    nodes, edges = scores(grouping, graph)
    blocks = group(page.items, graph.neighbours, edges).blocks
    asides = [ROLES.index(role) for role in ASIDES]
    in_body = (true.is_ordered > 0) & ~np.isin(true.role, asides)
    ranks = []
    for block in blocks:
        own = [piece for line in block for piece in line]
        lines = np.sort(true.line[own][in_body[own]])
        ranks.append(lines[len(lines) // 2] if 2 * len(lines) > len(own) else UNKNOWN)
    return blocks, block_roles(page.items, blocks, nodes), np.array(ranks)
