"""RapidOCR's recogniser (PP-OCRv6 small) in PyTorch, with an LSTM added, and loading its weights."""

from collections.abc import Iterator
from pathlib import Path

import onnx
import torch
from torch import nn
from torch.nn import functional

from corpora.generator.hand import ALPHABET
from ocrfuse.model.text import without_accents

HEIGHT = 48
CLASSES = {character: number for number, character in enumerate(ALPHABET, start=1)}
# Channels in and out, and whether the block has squeeze and excitation. More channels halve the height.
BLOCKS = [(96, 96, True), (96, 96, False), (96, 96, False), (96, 192, False)]
BLOCKS += [(192, 192, True), (192, 192, False)] * 3
BLOCKS += [(192, 384, False), (384, 384, True), (384, 384, False)]
FROZEN_BLOCKS = 2  # with the stem they find strokes, and training them would take a third of the time
FEATURES, WIDTH, HEADS, LSTM_SIZE = 384, 120, 8, 192
WEIGHT_RMS = 0.06
FRAMES_A_STEP = 2  # a narrow hand has more letters than the network has steps, one for every 8 pixels


class Convolution(nn.Conv2d):
    """Its weights are scaled by channel. With normalisation folded in, no one learning rate suits them."""

    def __init__(
        self, inputs: int, outputs: int, kernel: int | tuple[int, int] = 1, **options: object
    ) -> None:
        super().__init__(inputs, outputs, kernel, **options)
        self.register_buffer("scale", torch.ones(outputs, 1, 1, 1))

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        weight = self.weight * self.scale
        if self.kernel_size == (1, 1):  # on one thread PyTorch would take a slow convolution
            return functional.linear(x.permute(0, 2, 3, 1), weight.flatten(1), self.bias).permute(0, 3, 1, 2)
        return self._conv_forward(x, weight, self.bias)

    def take(self, weight: torch.Tensor, bias: torch.Tensor) -> None:
        self.scale.copy_(weight.square().mean((1, 2, 3), keepdim=True).sqrt().clamp(min=1e-8) / WEIGHT_RMS)
        self.weight.copy_(weight / self.scale)
        self.bias.copy_(bias.flatten())


class Stem(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.first = Convolution(1, 48, 3, stride=2, padding=1)
        self.narrow, self.wide = Convolution(48, 24, 2), Convolution(24, 48, 2)
        self.halve, self.last = Convolution(96, 48, 3, stride=2, padding=1), Convolution(48, 96)

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        x = functional.pad(self.first(x).relu_(), (0, 1, 0, 1))
        detail = self.wide(functional.pad(self.narrow(x).relu_(), (0, 1, 0, 1))).relu_()
        rows = torch.maximum(x[:, :, 1:], x[:, :, :-1])
        pooled = torch.maximum(rows[..., 1:], rows[..., :-1])  # max_pool2d is slow on a CPU
        return self.last(self.halve(torch.cat([pooled, detail], 1)).relu_()).relu_()


class MixingBlock(nn.Module):
    def __init__(self, inputs: int, outputs: int, excites: bool) -> None:
        super().__init__()
        self.keeps_size = inputs == outputs
        stride = 1 if self.keeps_size else (2, 1)
        self.depthwise = Convolution(inputs, inputs, 3, stride=stride, padding=1, groups=inputs)
        self.excitation = None
        if excites:
            self.excitation = nn.Sequential(
                Convolution(inputs, inputs // 4),
                nn.ReLU(),
                Convolution(inputs // 4, inputs),
                nn.Hardsigmoid(),
            )
        self.mix = nn.Sequential(Convolution(inputs, 2 * inputs), nn.GELU(), Convolution(2 * inputs, outputs))

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        x = self.depthwise(x)
        if self.excitation:
            x = x * self.excitation(x.mean((2, 3), keepdim=True))
        return x + self.mix(x) if self.keeps_size else self.mix(x)


class Attention(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.norm, self.qkv, self.out = (
            nn.LayerNorm(WIDTH),
            nn.Linear(WIDTH, 3 * WIDTH),
            nn.Linear(WIDTH, WIDTH),
        )
        self.mix = nn.Sequential(
            nn.LayerNorm(WIDTH), nn.Linear(WIDTH, 2 * WIDTH), nn.SiLU(), nn.Linear(2 * WIDTH, WIDTH)
        )

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        query, key, value = self.qkv(self.norm(x)).unflatten(2, (3, HEADS, -1)).permute(2, 0, 3, 1, 4)
        x = x + self.out(
            functional.scaled_dot_product_attention(query, key, value).transpose(1, 2).flatten(2)
        )
        return x + self.mix(x)


class HandNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.stem, self.blocks = Stem(), nn.Sequential(*(MixingBlock(*block) for block in BLOCKS))
        self.skip, self.reduce = Convolution(FEATURES, WIDTH), Convolution(FEATURES, WIDTH)
        self.local = Convolution(WIDTH, WIDTH, (1, 7), padding=(0, 3), groups=WIDTH)
        self.attention = nn.Sequential(Attention(), Attention(), nn.LayerNorm(WIDTH, eps=1e-6))
        # Joined letters are told apart by their neighbours, and the attention knows no order.
        self.lstm_norm = nn.LayerNorm(FEATURES + WIDTH)
        self.lstm = nn.LSTM(FEATURES + WIDTH, LSTM_SIZE, batch_first=True, bidirectional=True)
        self.dropout = nn.Dropout(0.1)
        self.output = nn.Linear(WIDTH + 2 * LSTM_SIZE, FRAMES_A_STEP * (len(CLASSES) + 1))
        for frozen in self.stem, self.blocks[:FROZEN_BLOCKS]:
            frozen.requires_grad_(False)

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        """From images with ink as 1 to logits, by image, class and frame."""
        x = self.blocks(self.stem((1 - 2 * images).contiguous(memory_format=torch.channels_last)))
        features = functional.avg_pool2d(x, (3, 2))
        x = functional.silu(self.reduce(features))
        x = self.attention(_steps(x + functional.silu(self.local(x))))
        x = x + _steps(functional.silu(self.skip(features)))
        context, _ = self.lstm(self.dropout(self.lstm_norm(torch.cat([_steps(features), x], 2))))
        logits = self.output(torch.cat([x, self.dropout(context)], 2))
        return logits.unflatten(2, (FRAMES_A_STEP, -1)).flatten(1, 2).transpose(1, 2)

    def matrices(self) -> list[nn.Parameter]:
        layers = [layer for layer in self.modules() if isinstance(layer, nn.Linear | Convolution)]
        inner = [layer for layer in layers if layer is not self.output and getattr(layer, "groups", 1) == 1]
        return [layer.weight for layer in inner if layer.weight.requires_grad]


def _steps(x: torch.Tensor) -> torch.Tensor:
    return x.squeeze(2).transpose(1, 2)


@torch.no_grad()
def start_from_recogniser(network: HandNetwork, path: Path) -> None:
    """Make `network` read as the recogniser at `path` does. The LSTM starts with no say."""
    model = onnx.load(path)
    layers = [m for m in network.modules() if isinstance(m, Convolution | nn.Linear | nn.LayerNorm)]
    *pairs, (weight, bias) = _weights_and_biases(model)
    for layer, (layer_weight, layer_bias) in zip(layers[:-2], pairs, strict=True):
        if isinstance(layer, Convolution):
            is_first = layer is network.stem.first  # it takes grey in place of three equal channels
            layer.take(layer_weight.sum(1, keepdim=True) if is_first else layer_weight, layer_bias)
        else:
            layer.weight.copy_(layer_weight.t())
            layer.bias.copy_(layer_bias)
    characters = next(entry.value for entry in model.metadata_props if entry.key == "character")
    numbers = {label: number for number, label in enumerate(["", *characters.splitlines(), " "])}
    kept = [numbers.get(label, numbers.get(without_accents(label), numbers["?"])) for label in ["", *CLASSES]]
    network.output.weight.zero_()
    network.output.weight[:, :WIDTH] = weight.T[kept].repeat(FRAMES_A_STEP, 1)
    network.output.bias.copy_(bias[kept].repeat(FRAMES_A_STEP))


def _weights_and_biases(model: onnx.ModelProto) -> Iterator[tuple[torch.Tensor, torch.Tensor]]:
    """Those of each layer in turn, with batch normalisation folded in."""
    tensors = {t.name: torch.tensor(onnx.numpy_helper.to_array(t)) for t in model.graph.initializer}
    weight = torch.empty(0)
    for node in model.graph.node:
        constants = [tensors[name] for name in node.input if name in tensors and tensors[name].numel() > 8]
        if node.op_type == "BatchNormalization":
            gain, shift, mean, variance = constants
            scale = gain / (variance + 1e-5).sqrt()
            yield weight * scale[:, None, None, None], shift - mean * scale
        elif constants and node.op_type == "Add":
            yield weight, constants[0]
        elif constants:
            (weight,) = constants
